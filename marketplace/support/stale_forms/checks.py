"""Which facts each action's page shows, and the check that they still hold."""

from typing import Any

import orjson
from django.contrib.auth.models import User
from django.db.models import Q

from economy.base.errors import InvalidInput, Refusal
from economy.ledger import locks
from marketplace.support.actions import Action, accounts, items, orders, privacy, staff
from marketplace.support.stale_forms import facts
from marketplace.support.stale_forms.facts import Facts

# Rollbacks and imports are not here: each has a preview, which its own token guards.
_ON_PLAYERS = (
    accounts.Freeze,
    accounts.Unfreeze,
    accounts.MoneyAction,
    items.GrantItem,
    privacy.ErasePlayer,
)


class PageOutdated(Refusal):
    code = "page_outdated"


def facts_for(kind: type[Action], target_id: int | None, *, currency: int | None = None) -> Facts:
    """`target_id` is of the row that the action's page is about, if there is one."""
    if target_id is None:
        return {}
    if issubclass(kind, accounts.MoneyAction):
        return facts.of_balances(target_id, currency) | facts.of_player(target_id)
    if issubclass(kind, privacy.ErasePlayer):
        return facts.of_erasure(target_id)
    if issubclass(kind, _ON_PLAYERS):
        return facts.of_player(target_id)
    if issubclass(kind, items.RemoveItem):
        return facts.of_asset(target_id)
    if issubclass(kind, orders.OrderAction):
        return facts.of_order(target_id)
    if issubclass(kind, items.BarOffers):
        return facts.of_bar(target_id)
    if issubclass(kind, staff.StaffAction):
        return facts.of_account(target_id)
    return {}


def facts_for_request(action: Action) -> Facts:
    if isinstance(action, orders.OrderAction):
        return facts.of_order(action.orderid)
    if not isinstance(action, _ON_PLAYERS):
        return {}
    found = facts_for(type(action), action.steamid, currency=getattr(action, "currency", None))
    if isinstance(action, items.GrantItem):
        return facts.of_definition(action.itemdefid) | found
    return found


def require_as_shown(shown: str | None, target_id: int | None, action: Action) -> None:
    """`shown` is the page's facts as JSON. A page from an earlier release carries none."""
    if shown is not None:
        _lock(action)
        currency = getattr(action, "currency", None)
        _compare(shown, facts_for(type(action), target_id, currency=currency))


def require_request_as_shown(shown: str | None, action: Action) -> None:
    if shown is not None:
        _lock(action)
        _compare(shown, facts_for_request(action))


def _lock(action: Action) -> None:
    if isinstance(action, staff.StaffAction):
        # With the superusers, in the order that a change of role takes them.
        concerned = User.objects.filter(Q(username=action.username) | Q(is_superuser=True))
        list(concerned.select_for_update(no_key=True).order_by("pk"))
    elif isinstance(action, (*_ON_PLAYERS, items.RemoveItem, orders.OrderAction)):
        locks.lock_player(action.steamid)


def _compare(shown: str, now: Facts) -> None:
    before = _parse(shown)
    changes = [
        f"{label} was “{before.get(label, 'None')}” and is “{value}”"
        for label, value in now.items()
        if before.get(label) != value
    ]
    if changes:
        told = "; ".join(changes)
        raise PageOutdated(f"Nothing was done, as this has changed since the page opened: {told}")


def _parse(shown: str) -> dict[str, Any]:
    try:
        before = orjson.loads(shown)
    except orjson.JSONDecodeError:
        before = None
    if not isinstance(before, dict):
        raise InvalidInput("This form was damaged; check it and send it again")
    return before
