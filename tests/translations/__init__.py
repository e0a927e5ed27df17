"""Keeps the catalogs in `marketplace/locale` in step with the code, without GNU gettext."""
