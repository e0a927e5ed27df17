"""Signed messages that tell the studio's servers, or its Discord, what happened."""
