"""The language and time zone of each visitor, and numbers and times as they read them."""
