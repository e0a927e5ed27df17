"""Units that a player owes back and that are beyond reach. They are collected if they come back.

The lock of the player who owes them guards a claim.
"""

from collections.abc import Collection, Iterable
from itertools import groupby

from django.db.models import F, QuerySet

from economy.catalog.models import WALLET
from economy.ledger import debts, holders, tracing
from economy.ledger.actors import Actor, Door
from economy.ledger.drafts import Draft, Lot, successor_of
from economy.ledger.holders import Account, Holder
from economy.ledger.models import Asset, Claim, Kind, Move
from economy.ledger.postings import post
from economy.ledger.tracing import Fragment, Span, spans

# A collection must flush the player's inventory, which Steam's own actor would not.
_COLLECTOR = Actor(Door.SYSTEM, "claims")


def exists_sql(*steamids: str, itemdef: str) -> str:
    return f"""EXISTS (SELECT FROM ledger_claim WHERE player_id IN ({", ".join(steamids)})
        AND itemdef_id = {itemdef} AND quantity > 0)"""


def lay(fragments: Iterable[Fragment], *, worth: int = 0, refunds: bool = False) -> list[Claim]:
    """Unsaved claims on the player whom these fragments of one move first reached.

    `worth` is that of the whole move. Units that their receiver used up can never come back.
    """
    claims = []
    for asset_id, group in groupby(filter(_may_come_back, fragments), _last_asset_id):
        alike = list(group)
        move = alike[0].path.first
        claims += [
            Claim(
                asset_id=asset_id,
                player_id=move.target_player_id,
                itemdef_id=move.itemdef_id,
                lot=move,
                lot_offset=span.start,
                lot_size=span.size,
                claimed=span.size,
                quantity=span.size,
                worth=worth * span.size // move.amount,
                refunds_price=refunds,
            )
            for span in spans.join(each.span for each in alike)
        ]
    return claims


def post_with(draft: Draft, claims: list[Claim]) -> int:
    if claims:
        draft.details["units_claimed"] = sum(claim.claimed for claim in claims)
    posting_id = post(draft)
    for claim in claims:
        claim.posting_id = posting_id
    Claim.objects.bulk_create(claims)
    return posting_id


def collect(arrived: Collection[Asset]) -> int:
    """Take what is owed of the assets that Steam or a rollback just brought. Count the units."""
    collected = 0
    ours = {asset.pk: asset for asset in arrived}
    for claim in _outstanding({asset.owner_id for asset in arrived}, arrived):
        draft, units = _draft_for(claim), 0
        for fragment in _follow(claim):
            asset = ours.get(fragment.asset.pk) if fragment.asset else None
            taken = min(fragment.quantity, claim.quantity - units)
            if asset and taken and asset.owner_id == claim.player_id:
                draft.destroy(asset, taken, lot=fragment.lot)
                units += taken
        if units:
            for source, each in _price_parts(claim):
                draft.pay(source, holders.player(claim.player_id), each * units)
            _settle(claim, draft, units)
            collected += units
    return collected


def refund_due(claim: Claim) -> int:
    """The cents that its player gets back if all that is outstanding is collected."""
    return claim.quantity * sum(each for _, each in _price_parts(claim))


def charge_for_lost(escrowed: Asset) -> None:
    """Steam has delivered from this asset. What its sender owed and paid for is now debt."""
    for claim in _outstanding({escrowed.sender_id}, [escrowed]).filter(worth__gt=0):
        waiting = sum(
            fragment.quantity
            for fragment in _follow(claim)
            if fragment.asset and fragment.asset.sender_id == claim.player_id
        )
        if (lost := claim.quantity - waiting) > 0:
            draft = _draft_for(claim)
            share = claim.worth * lost // claim.quantity
            debts.reclaim(draft, steamid=claim.player_id, amount=share, to=holders.SINK)
            _settle(claim, draft, lost)


def undo_collection(*, steamid: int, asset_id: int) -> int:
    """Steam wants back a delivery that we collected, and its sender must not lose by that.

    The units are put back and owed again. Return the id of the asset that now holds them.
    """
    taken = Move.objects.filter(
        source_asset=asset_id, source_player=steamid, posting__kind=Kind.COLLECTION
    )
    moves = list(taken.select_related("posting", "source_asset").order_by("pk"))
    undone = {span.move_id for span in tracing.stand_ins_of(*moves)}
    stack = None
    for move in moves:
        if move.pk in undone or move.source_asset is None:
            continue
        claim = Claim.objects.get(pk=move.posting.details["claim"])
        draft = _draft_for(claim)
        stack = stack or _stack_like(move.source_asset)
        draft.move_into(None, stack, move.amount, lot=Lot(move.pk))
        for target, each in _price_parts(claim):
            debts.reclaim(draft, steamid=steamid, amount=each * move.amount, to=target)
        settled = move.posting.details
        worth = settled.get("worth", 0) * move.amount // settled.get("units", 1)
        _record(claim, draft, -move.amount, -worth)
    return stack.pk if stack else asset_id


def _may_come_back(fragment: Fragment) -> bool:
    return fragment.asset is not None or bool(fragment.handovers)


def _last_asset_id(fragment: Fragment) -> int:
    return int(fragment.asset.pk if fragment.asset else fragment.path[-1].source_asset_id)


def _outstanding(steamids: set[int | None], assets: Collection[Asset]) -> QuerySet[Claim]:
    itemdefids = {asset.itemdef_id for asset in assets}
    owed = Claim.objects.filter(player__in=steamids, itemdef__in=itemdefids, quantity__gt=0)
    return owed.select_related("lot__posting").order_by(F("pk") + 0)


def _follow(claim: Claim) -> list[Fragment]:
    span = Span(claim.lot_id, claim.lot_offset, claim.lot_offset + claim.lot_size)
    return tracing.follow_span(claim.lot, span)


def _draft_for(claim: Claim) -> Draft:
    sale_id = claim.lot.posting_id if claim.refunds_price else None
    details = {"claim": claim.pk}
    return Draft(kind=Kind.COLLECTION, actor=_COLLECTOR, details=details, reverses=sale_id)


def _price_parts(claim: Claim) -> list[tuple[Holder, int]]:
    """Where the price of a unit lies since the rollback, which sent the proceeds to the sink."""
    if not claim.refunds_price:
        return []
    payments = Move.objects.filter(posting=claim.lot.posting_id, currency=WALLET).order_by("pk")
    return [
        (
            holders.FEES if payment.target_account == Account.FEES else holders.SINK,
            payment.amount // claim.lot.amount,
        )
        for payment in payments
    ]


def _stack_like(delivered: Asset) -> Asset:
    """An id that is gone is gone for good, so an emptied stack has a twin take its place."""
    if delivered.quantity:
        return delivered
    twin = successor_of(delivered, delivered.holder, origin=delivered.origin)
    twin.parent_id, twin.settles_at = delivered.parent_id, delivered.settles_at
    return twin


def _settle(claim: Claim, draft: Draft, units: int) -> None:
    _record(claim, draft, units, claim.worth * units // claim.quantity)


def _record(claim: Claim, draft: Draft, units: int, worth: int) -> None:
    draft.details |= {"units": units, "worth": worth}
    post(draft)
    claim.quantity, claim.worth = claim.quantity - units, claim.worth - worth
    claim.save(update_fields=["quantity", "worth"])
