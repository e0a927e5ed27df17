"""What the audit asks. Each check is a query that gives one sentence per difference."""
