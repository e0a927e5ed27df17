"""The market's events, and the feeds in which bots read them."""
