"""Amounts and times as staff read them."""

from economy.base.money import format_cents
from economy.catalog.models import WALLET, Currency, ItemDef

MINUTE = "%Y-%m-%dT%H:%M"  # as a form's field for a time takes it


def money(amount: int, currency: Currency) -> str:
    return format_cents(amount) if currency.pk == WALLET else f"{amount:,} {currency}"


def units(quantity: int, itemdef: ItemDef) -> str:
    return f"{quantity:,} \N{MULTIPLICATION SIGN} {itemdef}"
