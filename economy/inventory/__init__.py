"""What a game does to items: grant, consume, exchange, stack and modify."""
