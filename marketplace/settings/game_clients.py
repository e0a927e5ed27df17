"""What a player's own copy of the game may do. docs/game-clients.md explains each."""

from marketplace import environment

GAME_CLIENT_WRITABLE_PROPERTIES = environment.comma_list("GAME_CLIENT_WRITABLE_PROPERTIES")
GAME_CLIENT_READABLE_PROPERTIES = environment.comma_list("GAME_CLIENT_READABLE_PROPERTIES")
GAME_CLIENT_DENIED_METHODS = environment.comma_list("GAME_CLIENT_DENIED_METHODS")

_DENIABLE = (
    *("AddPromoItem", "ConsumeItem", "ExchangeItem", "SplitItemStack", "CombineItemStacks"),
    *("TriggerItemDrop", "SendItemDropHeartbeat", "StartPurchase", "CreateOverlayLink"),
)
# A misspelt name would leave open what the operator meant to close.
if _unknown := set(GAME_CLIENT_DENIED_METHODS).difference(_DENIABLE):
    raise environment.CannotStart(
        f"GAME_CLIENT_DENIED_METHODS can name {', '.join(_DENIABLE)}, not {min(_unknown)!r}"
    )
