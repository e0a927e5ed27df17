"""What a CSV file needs so that a spreadsheet reads it as it was meant."""

BYTE_ORDER_MARK = "\ufeff"  # without it, Excel reads the file in the machine's own code page
CONTENT_TYPE = "text/csv; charset=utf-8"

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless a quote comes first."""
    return f"'{cell}" if cell[:1].isspace() or cell.startswith(_FORMULA_STARTS) else cell
