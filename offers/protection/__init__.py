"""An item's usual price, and the guard that holds a sale far from it."""
