"""One table of events, which feeds the live pages, the bots' feed and the webhooks."""
