"""Open pages ask whether anything that they show has changed, and if so load it."""
