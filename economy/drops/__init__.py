"""Playtime drops: items that a player earns by playing, when the game asks for them."""
