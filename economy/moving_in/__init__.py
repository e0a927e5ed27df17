"""Copies a catalog and inventories from Valve's Inventory Service."""
