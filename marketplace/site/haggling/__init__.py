"""Counter-offers, least prices and blocks."""
