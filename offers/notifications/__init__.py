"""A player's notifications, with like ones together, so that none can crowd out another."""
