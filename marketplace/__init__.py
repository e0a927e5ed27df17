"""The Django project. Nothing imports it."""
