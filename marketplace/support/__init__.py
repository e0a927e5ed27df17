"""The support desk, in Django admin."""
