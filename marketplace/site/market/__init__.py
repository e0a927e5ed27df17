"""What anyone may see of the market, and buying from it."""
