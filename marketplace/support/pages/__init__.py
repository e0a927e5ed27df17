"""The desk as a door: each page parses, calls one service, and renders."""
