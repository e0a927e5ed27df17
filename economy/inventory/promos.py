"""Promos: items that a player gets once, or once in each interval, for meeting a rule.

Steam may have to be asked, so there are two steps: `find_earned` with no lock held, then `claim`.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime, timedelta
from functools import cache, partial

from django.conf import settings

from economy.base import clock
from economy.base.errors import Refusal
from economy.catalog import grammars
from economy.catalog.grammars import PromoRule
from economy.catalog.models import HAS_PROMO, ItemDef
from economy.inventory import grants
from economy.inventory.definitions import get_itemdefs, read_field
from economy.inventory.grants import Wanted
from economy.inventory.models import PromoClaim
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.models import Asset
from economy.steam import ownership, users, web_api

MANUAL = PromoRule("manual")


class NotAPromo(Refusal):
    code = "not_a_promo"


def find_earned(*, steamid: int, named: Sequence[Wanted] = ()) -> list[Wanted]:
    """Those of the named promos that are due; with none named, all that need no naming.

    Raises a `SteamError` if Steam must be asked and gives no answer.
    """
    wanted = {each.itemdefid: each for each in named}
    candidates = _named_promos(wanted) if named else _automatic_promos()
    is_met = _rule_checker(steamid)
    return [
        wanted.get(promo.pk, Wanted(promo.pk))
        for promo in _open_to(steamid, candidates)
        if (named and MANUAL in _rules(promo)) or any(map(is_met, _rules(promo)))
    ]


@locks.transaction()
def claim(
    *, steamid: int, earned: Sequence[Wanted], actor: Actor, notify: bool = False
) -> list[Asset]:
    """Grant what `find_earned` gave, less whatever another call has claimed since."""
    locks.lock_player(steamid)
    promos = get_itemdefs([each.itemdefid for each in earned]).values()
    still_open = {promo.pk for promo in _open_to(steamid, promos)}
    if not still_open:
        return []
    PromoClaim.objects.bulk_create(
        [PromoClaim(player_id=steamid, itemdef_id=pk, claimed_at=clock.now()) for pk in still_open],
        update_conflicts=True,
        unique_fields=["player", "itemdef"],
        update_fields=["claimed_at"],
    )
    items = [each for each in earned if each.itemdefid in still_open]
    granted = grants.grant(steamid=steamid, items=items, actor=actor, notify=notify, is_promo=True)
    return granted.assets


def _named_promos(itemdefids: Collection[int]) -> list[ItemDef]:
    found = get_itemdefs(itemdefids)
    for itemdef in found.values():
        if not _rules(itemdef):
            raise NotAPromo(f"Item definition {itemdef.pk} has no promo rule")
    return [found[each] for each in itemdefids]


def _automatic_promos() -> list[ItemDef]:
    promos = ItemDef.objects.filter(HAS_PROMO).order_by("pk")
    return [promo for promo in promos if not promo.properties.get("granted_manually")]


def _rules(promo: ItemDef) -> list[PromoRule]:
    return read_field(promo, "promo", grammars.parse_promo)


def _open_to(steamid: int, promos: Iterable[ItemDef]) -> list[ItemDef]:
    claimed = dict(PromoClaim.objects.filter(player=steamid).values_list("itemdef", "claimed_at"))
    return [promo for promo in promos if _is_open(promo, claimed.get(promo.pk))]


def _is_open(promo: ItemDef, claimed_at: datetime | None) -> bool:
    if MANUAL not in _rules(promo):
        return claimed_at is None
    now = clock.now()
    has_start = "drop_start_time" in promo.properties
    if has_start and now < read_field(promo, "drop_start_time", grammars.parse_instant):
        return False
    interval = timedelta(minutes=promo.properties.get("drop_interval", 0))
    return claimed_at is None or (bool(interval) and now - claimed_at >= interval)


def _rule_checker(steamid: int) -> Callable[[PromoRule], bool]:
    """Asks Steam each question once, however many promos turn on it."""
    owns_app = cache(partial(ownership.owns, steamid=steamid))
    achievements = cache(partial(users.achievements, steamid=steamid))
    minutes_played = cache(partial(users.minutes_played, steamid=steamid))

    def is_met(rule: PromoRule) -> bool:
        if rule == MANUAL or not web_api.is_configured():
            return False
        # What was done in a borrowed game, or on a free weekend, earns nothing.
        if not owns_app(appid=settings.STEAM_APP_ID if rule.kind == "ach" else rule.appid):
            return False
        if rule.kind == "ach":
            return rule.achievement in achievements()
        return rule.kind == "owns" or minutes_played(appid=rule.appid) >= rule.minutes

    return is_met
