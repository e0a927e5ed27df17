"""A player whom Steam has banned from trading is barred from the market too."""
