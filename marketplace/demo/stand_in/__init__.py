"""Plays Steam for the demo and the tests. Its state is in the database, for every process."""
