"""Running it for real: health, logs, metrics, proxies and backups."""
