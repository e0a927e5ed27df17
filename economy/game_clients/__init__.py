"""How the game on a player's own machine signs in. Nothing that it says is trusted."""
