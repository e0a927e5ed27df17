"""The page of one player, asset, posting, offer, order, item definition or call from Steam."""

from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

from economy.base.errors import InvalidInput
from economy.callbacks.models import CallbackLog
from economy.catalog.models import WALLET, ItemDef
from economy.ledger.marks import wallets
from economy.ledger.models import Asset, Posting
from economy.players import profiles
from economy.players.models import Player
from economy.store.models import Order
from marketplace.support import provenance, queues, timeline
from marketplace.support.pages import tables
from marketplace.support.pages.common import get_row, render
from offers.models import Offer, OfferBar, Sale

TIMELINE_MOMENTS = 25


def show_player(request: HttpRequest, pk: int) -> HttpResponse:
    player = get_row(Player.objects.all(), pk)
    profiles.look_up(pk)
    wallet, marked = wallets.balance_and_marks(pk)
    currencies = list(player.balances.select_related("currency").order_by("currency"))
    return render(
        request,
        "player",
        str(player),
        player=player,
        wallet=wallet,
        marked=marked,
        game_balances=[each for each in currencies if each.currency_id != WALLET],
        is_debtor=any(each.debt for each in currencies),
        cases=queues.open_cases().filter(player=pk),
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
