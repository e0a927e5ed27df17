"""A player's way to Steam's approval page and back."""

from contextlib import suppress
from urllib.parse import urlencode

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.http import require_GET, require_POST, require_safe

from economy.base.errors import Refusal
from economy.ledger import actors
from economy.players.models import Player
from economy.steam import languages
from economy.store import checkout, errors, orders, pauses, payments
from economy.store.goods import Choice
from economy.store.models import Order
from economy.store.quotes import Quote, QuoteOutdated
from marketplace.site import access, actions, typed
from marketplace.site.sign_in import attempts
from marketplace.site.store import currency

REFRESH_SECONDS = 2


@require_POST
@access.signed_in
def buy(request: HttpRequest, player: Player, itemid: int) -> HttpResponseBase:
    quote = request.POST.get("quote")  # a page from an earlier release has none
    language = languages.find(get_language())
    try:
        order = checkout.start_order(
            checkout.Buyer(player.steamid, request.META.get("REMOTE_ADDR", ""), language),
            [Choice(itemid, typed.parse_quantity(request.POST.get("quantity", "1")))],
            channel=Order.Channel.SITE,
            is_sandbox=settings.STORE_SANDBOX,
            request_key=actions.form_key(request),
            quotes=None if quote is None else {itemid: Quote.parse(quote)},
        )
    except errors.PurchaseRefused as refusal:
        return actions.refuse(request, type(refusal)())  # its details are for support
    except Refusal as refusal:
        if isinstance(refusal, QuoteOutdated):
            currency.forget(request)
        return actions.refuse(request, refusal)
    return access.redirect(request, _next_stop(request, order))


@require_safe
@access.signed_in
def pay(request: HttpRequest, player: Player, orderid: int) -> HttpResponseBase:
    order = _own_order(player, orderid)
    if order.status == Order.Status.STARTING:
        return _order_page(request, order)
    return access.redirect(request, _next_stop(request, order))


@require_GET
@access.signed_in
def come_back(request: HttpRequest, player: Player, orderid: int) -> HttpResponseBase:
    """A GET, since Steam redirects here. It charges only what the player approved there."""
    order = _own_order(player, orderid)
    with suppress(Refusal):  # the order's page says where it stands
        payments.finalize_order(order, actors.player(player.steamid))
    return access.redirect(request, reverse("store_order", args=[orderid]))


@require_safe
@access.signed_in
def show(request: HttpRequest, player: Player, orderid: int) -> HttpResponse:
    return _order_page(request, _own_order(player, orderid))


def _order_page(request: HttpRequest, order: Order) -> HttpResponse:
    refusal = payments.refusal_for(order)
    lines = list(order.lines.select_related("itemdef"))
    if order.status == Order.Status.AWAITING_APPROVAL and pauses.is_paused(lines):
        refusal = errors.StorePaused()
    context = {
        "order": order,
        "lines": lines,
        "has_items": any(line.itemdef_id is not None for line in lines),
        "is_taken_back": any(line.is_taken_back for line in lines),
        "explanation": refusal and errors.display_text(refusal),
    }
    response = render(request, "site/store/order.html", context)
    if order.status in (Order.Status.STARTING, Order.Status.FINALIZING):
        response["Refresh"] = f"{REFRESH_SECONDS}; url={reverse('store_pay', args=[order.pk])}"
    return response


def _own_order(player: Player, orderid: int) -> Order:
    try:
        return orders.get_order(orderid, steamid=player.steamid)
    except orders.UnknownOrder:
        raise Http404 from None


def _next_stop(request: HttpRequest, order: Order) -> str:
    """A double click's second request can get here before Steam has answered the first."""
    if order.status == Order.Status.STARTING:
        return reverse("store_pay", args=[order.pk])
    awaits_browser = order.status == Order.Status.AWAITING_APPROVAL and order.approval_url
    if not awaits_browser or orders.has_expired(order):
        return reverse("store_order", args=[order.pk])
    back = attempts.return_origin(request) + reverse("store_return", args=[order.pk])
    separator = "&" if "?" in order.approval_url else "?"
    return order.approval_url + separator + urlencode({"returnurl": back})
