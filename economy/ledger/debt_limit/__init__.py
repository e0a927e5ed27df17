"""Debt pays out credit that nobody has, so an agent may make only so much of it in a day."""
