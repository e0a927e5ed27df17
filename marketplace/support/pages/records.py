"""The page of one player, asset, posting, offer, order, item definition or call from Steam."""

from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

from economy.base import selecting
from economy.base.errors import InvalidInput, NotFound
from economy.callbacks.models import CallbackLog
from economy.catalog.models import WALLET, ItemDef
from economy.ledger.marks import wallets
from economy.ledger.models import Asset, Balance, Case, Posting
from economy.players import profiles
from economy.players.models import Player
from economy.store.models import Order
from marketplace.support import provenance, timeline
from marketplace.support.pages import tables
from marketplace.support.pages.common import get_row, render
from offers.models import Offer, OfferBar, Sale

TIMELINE_MOMENTS = 25

_PLAYER = selecting.select(Player, "steamid = %(steamid)s")
_BALANCES = selecting.select(Balance, "player_id = %(steamid)s ORDER BY currency_id")
_OPEN_CASES = selecting.select(
    Case, "player_id = %(steamid)s AND closed_at IS NULL ORDER BY cents_at_stake + 0 DESC, id DESC"
)


def show_player(request: HttpRequest, pk: int) -> HttpResponse:
    player = _PLAYER.first(steamid=pk)
    if player is None:
        raise NotFound(f"There is no player {pk}")
    profiles.look_up(pk)
    wallet, marked = wallets.balance_and_marks(pk)
    currencies = _BALANCES.run(steamid=pk)
    game_balances = [each for each in currencies if each.currency_id != WALLET]
    selecting.attach(game_balances, "currency")
    return render(
        request,
        "player",
        str(player),
        player=player,
        wallet=wallet,
        marked=marked,
        game_balances=game_balances,
        is_debtor=any(each.debt for each in currencies),
        cases=_OPEN_CASES.run(steamid=pk),
        page=timeline.history_of(pk, before=_read_before(request), moments=TIMELINE_MOMENTS),
        excerpts=tables.player_excerpts(pk),
    )


def show_asset(request: HttpRequest, pk: int) -> HttpResponse:
    asset = get_row(Asset.objects.select_related("itemdef", "owner", "sender"), pk)
    return render(
        request,
        "asset",
        f"{asset.itemdef}, asset {pk}",
        asset=asset,
        life=provenance.life_of(asset),
        listing=asset.listings.filter(quantity__gt=0).first(),
        claims=asset.claims.filter(quantity__gt=0),
    )


def show_posting(request: HttpRequest, pk: int) -> HttpResponse:
    posting = get_row(Posting.objects.all(), pk)
    [event] = timeline.events_of([posting])
    return render(
        request,
        "posting",
        str(posting),
        posting=posting,
        event=event,
        reversals=posting.reversals.all(),
        sale=Sale.objects.filter(pk=pk).first(),
    )


def show_offer(request: HttpRequest, pk: int) -> HttpResponse:
    offer = get_row(Offer.objects.select_related("buyer", "seller", "listing__itemdef"), pk)
    return render(request, "offer", str(offer), offer=offer, sale=offer.sales.first())


def show_order(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_row(Order.objects.select_related("player"), pk)
    lines = list(order.lines.all())
    return render(
        request,
        "order",
        str(order),
        order=order,
        lines=lines,
        has_goods_out=any(line.has_goods_out for line in lines),
        is_taken_back=any(line.is_taken_back for line in lines),
    )


def show_itemdef(request: HttpRequest, pk: int) -> HttpResponse:
    itemdef = get_row(ItemDef.objects.all(), pk)
    is_barred = OfferBar.objects.filter(itemdef=pk).exists()
    return render(request, "itemdef", str(itemdef), itemdef=itemdef, is_barred=is_barred)


def show_call(request: HttpRequest, pk: int) -> HttpResponse:
    call = get_row(CallbackLog.objects.all(), pk)
    player = Player.objects.filter(pk=call.steamid).first() if call.steamid else None
    return render(request, "call", f"{call.method}, call {pk}", call=call, player=player)


def _read_before(request: HttpRequest) -> datetime | None:
    if "before" not in request.GET:
        return None
    try:
        return datetime.fromisoformat(request.GET["before"]).astimezone(UTC)
    except (ValueError, OverflowError):
        raise InvalidInput("before must be a time") from None
