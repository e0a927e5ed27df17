"""GetUserHistory and SupportGetAssetHistory: the ledger as Steam's agents read it."""

from collections import defaultdict
from datetime import UTC, datetime

from django.conf import settings

from economy.base.errors import NotFound
from economy.base.money import format_cents
from economy.callbacks.appearances import icon_of
from economy.callbacks.calls import Answer, Call, Method
from economy.callbacks.support_commands import UNDO
from economy.catalog.models import WALLET
from economy.inventory import history
from economy.ledger import rollback
from economy.ledger.actors import Door
from economy.ledger.holders import Account
from economy.ledger.models import Move, Posting
from economy.players.models import Player

# Steam's calls have no paging, so a longer history is cut, and says so.
MOST_RECORDS = 2000
MOST_EVENTS = 200

_COLORS = {"add": "55FF55", "remove": "FF5555", "modify": "FFFF55"}
_SIDE_NOTES: dict[str, str] = {Account.HOLD: " (held for buy orders)", Account.DEBT: " (debt)"}


def get_user_history(call: Call) -> Answer:
    call.require_context()
    steamid, start, end = call.steamid(), call.uint32("starttime"), call.uint32("endtime")
    # Steam counts whole seconds: after all of `starttime`, and up to all of `endtime`.
    since, before = (datetime.fromtimestamp(second + 1, UTC) for second in (start, end))
    move_ids = history.moves_of_player(steamid, since=since, before=before, most=MOST_RECORDS + 1)
    shown = Move.objects.filter(pk__in=move_ids[:MOST_RECORDS]).order_by("-created_at", "-pk")
    by_posting: dict[Posting, list[Move]] = defaultdict(list)
    for move in shown.select_related("posting", "source_asset").prefetch_related(
        "itemdef", "currency"
    ):
        by_posting[move.posting].insert(0, move)
    reversed_ids = rollback.reversed_among(by_posting)
    transactions = [
        _transaction(posting, moves, steamid, is_reversed=posting.pk in reversed_ids)
        for posting, moves in by_posting.items()
    ]
    if len(move_ids) > MOST_RECORDS:
        cut = "Older records are left out; ask for an earlier period"
        oldest = transactions[-1]["timestamp"]
        transactions.append({"timestamp": oldest, "action": cut, "records": [], "commands": []})
    return {"transactions": transactions}


def get_asset_history(call: Call) -> Answer:
    call.require_context()
    asset_id = call.integer("assetid")
    provenance = history.provenance_of(asset_id, most=MOST_EVENTS + 1)
    moves = list(provenance.select_related("posting", "source_asset", "target_asset"))
    if not moves:
        raise NotFound(f"There is no item {asset_id}")
    owners = Player.objects.in_bulk({_owner_in(move) for move in moves})
    events = [_event(move, owners[_owner_in(move)]) for move in moves]
    if len(events) > MOST_EVENTS:
        events[-1] |= {"action": "Older events are left out", "data": ""}
    return {"history": events}


def _transaction(posting: Posting, moves: list[Move], steamid: int, *, is_reversed: bool) -> Answer:
    can_undo = posting.kind in rollback.REVERSIBLE_KINDS and not is_reversed
    transaction = {
        "timestamp": int(posting.created_at.timestamp()),
        "action": f"{posting}{' (reversed)' if is_reversed else ''}{_circumstances(posting)}",
        "records": [_record(move, steamid) for move in moves],
        "commands": [{"name": UNDO, "arguments": str(posting.pk)}] if can_undo else [],
    }
    if posting.door == Door.MARKET:
        transaction["actor_steamid"] = int(posting.actor)
    if other := _other_party(moves, steamid):
        transaction["action_steamid"] = other
    return transaction


def _record(move: Move, steamid: int) -> Answer:
    gives, gets = move.source_player_id == steamid, move.target_player_id == steamid
    change = "modify" if gives and gets else "add" if gets else "remove"
    record = {
        "action": move.posting.get_kind_display(),
        "name": _what_moved(move, steamid),
        "url": "",
        "has_details": move.itemdef is not None,
        "context_action": change,
        "prefix": change.capitalize(),
        "color": _COLORS[change],
    }
    if move.itemdef is None:
        return record
    return record | {
        "id": move.target_asset_id if gets else move.source_asset_id,
        "url": f"{settings.SITE_URL}/market/{move.itemdef_id}",
        **icon_of(move.itemdef),
    }


def _what_moved(move: Move, steamid: int) -> str:
    if move.itemdef is not None:
        count = f"{move.amount:,} \N{MULTIPLICATION SIGN} " if move.amount > 1 else ""
        return f"{count}{move.itemdef}"
    is_cents = move.currency_id == WALLET
    amount = format_cents(move.amount) if is_cents else f"{move.amount:,} {move.currency}"
    own_sides = (side for side in (move.source, move.target) if side.steamid == steamid)
    return amount + "".join(_SIDE_NOTES.get(side.account, "") for side in own_sides)


def _event(move: Move, owner: Player) -> Answer:
    passage = " to ".join(
        f"item {each}"
        for each in dict.fromkeys((move.source_asset_id, move.target_asset_id))
        if each
    )
    event = {
        "action": move.posting.get_kind_display(),
        "timestamp": int(move.created_at.timestamp()),
        "owner": str(owner),
        "ownerid": owner.pk,
        "data": f"{move.amount:,} \N{MULTIPLICATION SIGN} {passage}{_circumstances(move.posting)}",
    }
    if other := _other_party([move], owner.pk):
        event["steamid"] = other
    return event


def _circumstances(posting: Posting) -> str:
    """Not the reason: what the studio's staff write is not for Steam's."""
    if not posting.reference:
        return ""
    place = "Community Market reference" if posting.details.get("is_market") else "reference"
    return f", {place} {posting.reference}"


def _owner_in(move: Move) -> int:
    """Who has the units after the move, or else who last had them."""
    asset = move.target_asset or move.source_asset
    return (asset and (asset.owner_id or asset.sender_id)) or 0


def _other_party(moves: list[Move], steamid: int) -> int | None:
    for move in moves:
        sender = move.source_asset.sender_id if move.source_asset else None
        for each in move.source_player_id, move.target_player_id, sender:
            if each not in (None, steamid):
                return each
    return None


METHODS = [
    Method("GetUserHistory", "GET", get_user_history),
    Method("SupportGetAssetHistory", "GET", get_asset_history),
]
