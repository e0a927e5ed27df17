"""The market: listings, offers, buy orders and sales."""
