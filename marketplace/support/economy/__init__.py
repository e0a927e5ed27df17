"""The desk's economy pages. They read the daily roll-ups, and never the journal."""
