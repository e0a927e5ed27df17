"""Stopping a part of the economy, for every item or for one, and starting it again."""
