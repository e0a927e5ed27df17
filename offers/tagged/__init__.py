"""Telling an item's copies apart by their own tags: in buy orders, and in lists of listings."""
