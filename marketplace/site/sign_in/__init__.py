"""Sign in with Steam, and the session that follows."""
