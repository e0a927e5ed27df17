"""Whether an order's goods can be given, and giving them. The player is locked."""

from collections.abc import Sequence

from django.db.models import Sum

from economy.base.errors import Refusal
from economy.catalog import odds, prices
from economy.catalog.bundles import Contents
from economy.inventory import grants
from economy.inventory.errors import LimitExceeded
from economy.ledger import holders
from economy.ledger.actors import BEAT, Actor
from economy.ledger.drafts import Draft
from economy.ledger.marks import trade_locks
from economy.ledger.models import Asset, Kind, Origin
from economy.ledger.postings import post
from economy.ledger.standings import Standing
from economy.players.models import Player
from economy.store import goods, pauses
from economy.store.errors import MayNotBuy, NotForSale, OrderTooLarge, PurchaseLimitReached
from economy.store.models import Order, OrderLine

# A refund traces each of them while it holds the player's lock. A stack counts as one.
MAX_ASSETS = 500


def require_deliverable(order: Order, lines: Sequence[OrderLine], buyer: Standing) -> None:
    """Asked before any charge, so that nobody pays for what they cannot be given."""
    if buyer.is_frozen:
        raise MayNotBuy("This player is frozen")
    asset_count = 0
    for line in lines:
        _require_within_limit(order, line)
        if line.itemdef and odds.can_give_nothing(line.itemdef.pk, Contents.load([line.itemdef])):
            raise NotForSale(f"Item definition {line.itemdef.pk} can give nothing")
        try:
            asset_count += len(_draft_for(order, line, BEAT).new_assets)
        except LimitExceeded as refusal:
            raise OrderTooLarge(str(refusal)) from None
        except Refusal as refusal:
            raise NotForSale(str(refusal)) from None
        if asset_count > MAX_ASSETS:
            raise OrderTooLarge(f"An order can hold at most {MAX_ASSETS} items or stacks")
    pauses.require_unpaused(lines)


def deliver(order: Order, actor: Actor) -> None:
    """A posting for each line, so that Steam can refund one line alone."""
    for line in order.lines.all():
        draft = _draft_for(order, line, actor)
        if not draft.moves:
            continue
        if line.itemdef_id is None:
            Player.objects.filter(pk=order.player_id).update(last_top_up_at=draft.created_at)
        else:
            draft.details["unit_prices"] = _unit_prices(draft)
        line.delivery_id = post(draft)
        line.save(update_fields=["delivery"])


def _draft_for(order: Order, line: OrderLine, actor: Actor) -> Draft:
    """A test's credit could not be told from real credit, so a sandbox order gives none."""
    draft = Draft(kind=Kind.PURCHASE, actor=actor, reference=str(order.pk))
    lock_end = trade_locks.full_lock_end(draft.created_at)
    if line.itemdef_id is not None:
        grants.add_to_draft(
            draft,
            steamid=order.player_id,
            itemdefid=line.itemdef_id,
            quantity=line.quantity,
            origin=Origin.PURCHASE,
            tradable_after=lock_end,
            is_sandbox=order.is_sandbox,
        )
    elif not order.is_sandbox:
        draft.pay(holders.MINT, holders.player(order.player_id), line.worth, marked_until=lock_end)
    return draft


def _unit_prices(draft: Draft) -> dict[str, int]:
    """Today's US prices, if every item has one. A reversal weighs a bundle's contents by them."""
    itemdefs = {asset.itemdef_id: asset.itemdef for asset in draft.new_assets}
    found = {pk: prices.own_prices(each).get(goods.USD) for pk, each in itemdefs.items()}
    known = {str(pk): price.amount for pk, price in found.items() if price}
    return known if len(known) == len(found) else {}


def _require_within_limit(order: Order, line: OrderLine) -> None:
    """Other orders that are being paid count, or several could pass the limit together."""
    limit = line.itemdef.properties.get("purchase_limit") if line.itemdef else None
    if not limit or line.itemdef is None or not line.itemdef.is_holdable:
        return
    held = Asset.objects.held_by(order.player_id).filter(is_sandbox=order.is_sandbox)
    coming = OrderLine.objects.exclude(order=order.pk).filter(
        order__player=order.player_id,
        order__is_sandbox=order.is_sandbox,
        order__status__in=(Order.Status.FINALIZING, Order.Status.HELD),
    )
    owned = sum(
        rows.filter(itemdef=line.itemdef).aggregate(units=Sum("quantity", default=0))["units"]
        for rows in (held, coming)
    )
    if owned + line.quantity > limit:
        raise PurchaseLimitReached(f"A player can hold at most {limit} of item {line.itemid}")
