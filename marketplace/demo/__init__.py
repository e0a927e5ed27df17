"""A sample game, its history, and a stand-in for Steam."""
