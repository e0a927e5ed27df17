"""A player's own pages, under /my/."""
