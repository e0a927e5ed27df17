"""Steam calls us: the asset server."""
