"""Counter-offers: a seller declines with a price that only that buyer can take."""
