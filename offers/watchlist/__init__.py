"""Items that a player watches, and the alerts about them."""
