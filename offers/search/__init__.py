"""Searching and sorting the market, at a cost that hardly grows with the catalog."""
