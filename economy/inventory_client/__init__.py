"""A typed client for IInventoryService, at Valve or at a Tradepost. It needs no Django set-up."""

from economy.inventory_client.client import InventoryClient, PropertyUpdate
from economy.inventory_client.replies import Item, Items, PriceSheet, Quantities, SheetPrice

__all__ = [
    "InventoryClient",
    "Item",
    "Items",
    "PriceSheet",
    "PropertyUpdate",
    "Quantities",
    "SheetPrice",
]
