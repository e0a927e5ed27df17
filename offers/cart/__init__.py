"""A player's cart: several listings, bought all or nothing at no more than the prices seen."""
