"""A seller's view of their inventory: duplicates together, their worth, and their markets."""
