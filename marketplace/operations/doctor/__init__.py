"""Checks an installation, and says how to mend what is wrong. It changes nothing."""
