"""The desk's pages for recalls."""
