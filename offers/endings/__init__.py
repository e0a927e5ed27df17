"""Listings and buy orders that end for a cause other than their player's own."""
