"""Items that Steam itself hands out, in a Loot Drop event."""

from economy.base.errors import Refusal
from economy.catalog.models import ItemDef
from economy.inventory import grants
from economy.inventory.errors import UnknownItem
from economy.inventory.verdicts import Verdict, decide_once
from economy.ledger.actors import Actor, Door

GRANT_PROMO_ITEM = "GrantPromoItem"
# Not Steam's own actor: Steam hears of only one item of a bundle, so a flush is owed.
_LOOT_DROP = Actor(Door.STEAM, "Steam Loot Drop")


class NothingDrawn(Refusal):
    """Steam must be told of an item. If it tried again, it would draw until it got one."""

    code = "nothing_drawn"


def grant_drop(*, steamid: int, itemdefid: int, reference: int) -> Verdict:
    """Grant once for each reference. An undefined item or an empty draw is refused for good."""

    def decide() -> Verdict:
        if not ItemDef.objects.filter(pk=itemdefid).exists():
            return Verdict(refusal=UnknownItem(itemdefid))
        change = grants.grant(
            steamid=steamid,
            items=[(itemdefid, 1)],
            actor=_LOOT_DROP,
            reason=f"Loot Drop {reference}",
            is_promo=True,
            notify=True,
        )
        if not change.assets:
            return Verdict(refusal=NothingDrawn(f"Item definition {itemdefid} gave nothing"))
        return Verdict(change.assets[0].pk)

    return decide_once(GRANT_PROMO_ITEM, str(reference), [steamid, itemdefid], decide)
