"""The part of this door that a game token opens: what Valve's client SDK can do."""
