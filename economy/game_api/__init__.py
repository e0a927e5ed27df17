"""Game servers call us: IInventoryService."""
