"""Django's PostgreSQL backend, with deadlines on every wait and a pool for the web threads."""
