"""Who players are: Steam identity, API keys and notifications."""
