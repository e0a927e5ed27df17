"""The trading API's routes, a module for each topic."""
