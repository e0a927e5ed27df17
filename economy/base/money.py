def format_cents(cents: int) -> str:
    """125000 becomes `$1,250.00`."""
    dollars, rest = divmod(abs(cents), 100)
    return f"{'-' if cents < 0 else ''}${dollars:,}.{rest:02}"
