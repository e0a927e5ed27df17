"""What left a hijacked account by other doors than the market, and is still lost."""

from collections import Counter, defaultdict
from datetime import datetime

from django.db.models import Q

from economy.ledger import tracing
from economy.ledger.actors import Door
from economy.ledger.holders import Account
from economy.ledger.models import Kind, Move, Posting
from marketplace.support import timeline

MOST_EXAMINED = 1000
_LOSING_KINDS = (Kind.STEAM_ESCROW, Kind.CONSUME, Kind.EXCHANGE)
_RETURNING_KINDS = (Kind.STEAM_RETURN, Kind.STEAM_DELIVERY)


def still_lost(*, victim: int, start: datetime, end: datetime, most: int) -> list[timeline.Event]:
    """Oldest first, and each with only the units that nothing has made good."""
    left = timeline.moves_in_full().filter(
        source_player=victim,
        target_player=None,
        created_at__gte=start,
        created_at__lt=end,
        posting__kind__in=_LOSING_KINDS,
    )
    moves = list(left.select_related("posting").order_by("pk")[:MOST_EXAMINED])
    made_good = _returned(moves, victim) + _refunded(victim, start)
    gifts = _gifts_since(start, victim)
    lines = defaultdict[Posting, list[timeline.Line]](list)
    for move in moves:
        move.amount -= min(move.amount, made_good[move.pk])
        for gift in gifts[move.itemdef_id, move.currency_id]:
            share = min(move.amount, gift.amount) if gift.pk > move.pk else 0
            move.amount, gift.amount = move.amount - share, gift.amount - share
        if move.amount:
            lines[move.posting].append(timeline.line_of(move, victim))
    earliest = list(lines)[:most]
    # Whoever grants the materials again should know what they were made into.
    products = timeline.moves_in_full().filter(posting__in=earliest, source_account=Account.MINT)
    for product in products.select_related("posting").order_by("pk"):
        lines[product.posting].append(timeline.line_of(product, victim))
    return [timeline.Event(posting, lines[posting], is_reversed=False) for posting in earliest]


def _returned(moves: list[Move], victim: int) -> Counter[int]:
    """By move: the units that Steam gave back, or for which Steam Support gave a copy."""
    sent = [move for move in moves if move.target_asset_id is not None]
    copied = tracing.stand_ins_of(*sent)
    returned = Counter[int]()
    for span in copied:
        returned[span.move_id] += span.size
    for fragment in tracing.follow(*sent):
        if any(_is_return(move, victim) for move in fragment.path.outline):
            returned[fragment.span.move_id] += sum(s.size for s in fragment.span.without(copied))
    return returned


def _is_return(move: Move, victim: int) -> bool:
    return move.target_player_id == victim and move.posting.kind in _RETURNING_KINDS


def _refunded(victim: int, start: datetime) -> Counter[int]:
    """By move: the units that it took which the victim no longer pays for, or never should own."""
    reversed_arrivals = Move.objects.filter(
        target_player=victim,
        target_asset__isnull=False,
        created_at__gte=start,
        remedies__isnull=False,
    )
    refunded = Counter[int]()
    for fragment in tracing.follow(*reversed_arrivals.select_related("posting")):
        outline = fragment.path.outline
        if not any(_is_return(move, victim) for move in outline):
            refunded.update(dict.fromkeys((move.pk for move in outline), fragment.quantity))
    return refunded


def _gifts_since(start: datetime, victim: int) -> dict[tuple[int | None, int | None], list[Move]]:
    """By item or currency: what support granted or credited, and currency that Steam returned."""
    by_support = Q(posting__door=Door.SUPPORT, posting__kind__in=(Kind.GRANT, Kind.ADJUSTMENT))
    by_steam = Q(posting__kind=Kind.STEAM_RETURN, currency__isnull=False)
    given = Move.objects.filter(target_player=victim, created_at__gte=start, remedies=None)
    gifts = defaultdict(list)
    for move in given.filter(by_support | by_steam).order_by("pk"):
        gifts[move.itemdef_id, move.currency_id].append(move)
    return gifts
