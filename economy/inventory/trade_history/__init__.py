"""What a player has sent and received through Steam."""
