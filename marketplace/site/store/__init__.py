"""Buying items and wallet credit through Steam."""
