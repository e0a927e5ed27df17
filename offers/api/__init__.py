"""Bots call us: the trading API."""
