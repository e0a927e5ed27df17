from economy.ledger.models.holdings import Asset, Balance, Claim, EscrowBalance, Origin
from economy.ledger.models.journal import Kind, Move, Posting, Remedy
from economy.ledger.models.marks import Mark, MarkEntry
from economy.ledger.models.records import AuditRun, Case, IdempotencyRecord, StaleInventory
from economy.ledger.models.states import AssetState

__all__ = [
    "Asset",
    "AssetState",
    "AuditRun",
    "Balance",
    "Case",
    "Claim",
    "EscrowBalance",
    "IdempotencyRecord",
    "Kind",
    "Mark",
    "MarkEntry",
    "Move",
    "Origin",
    "Posting",
    "Remedy",
    "StaleInventory",
]
