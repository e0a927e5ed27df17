"""Starting an order: it is priced, written down, and then opened at Steam."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from economy.base import clock
from economy.ledger import locks
from economy.steam import currencies, microtxn
from economy.steam.languages import ENGLISH, Language
from economy.steam.transport import SteamError
from economy.store import addresses, deliveries, errors, goods, orders
from economy.store.goods import Choice
from economy.store.models import Order, OrderLine
from economy.store.quotes import Quote, require_as_quoted

MAX_OPEN_ORDERS = 20  # of one player; each costs calls from the studio's daily quota


class Buyer(NamedTuple):
    steamid: int
    ip_address: str
    language: Language = ENGLISH


def start_order(
    buyer: Buyer,
    choices: Sequence[Choice],
    *,
    channel: Order.Channel,
    currency: str | None = None,
    is_sandbox: bool = False,
    request_key: str = "",
    quotes: Mapping[int, Quote] | None = None,
) -> Order:
    """Return an order whose `approval_url` the player visits next. One from the game has none.

    `currency` is that of the player's Steam Wallet, and Steam is asked if it is left out. Goods
    with no price in it are charged in US dollars. A `request_key` that was used before gives that
    order as it stands. `quotes` holds what the buyer was shown, by itemid.
    """
    if earlier := _sent_before(buyer.steamid, request_key):
        return earlier
    buyer = buyer._replace(ip_address=addresses.for_steam(buyer.ip_address, steamid=buyer.steamid))
    chosen = goods.find(choices)
    if channel != Order.Channel.STEAM:
        _require_room(buyer.steamid)
    if currency and currency not in currencies.BY_CODE:
        raise errors.NotSoldInCurrency("Steam has no such currency")
    wallet_currency = currency or _wallet_currency(buyer, is_sandbox)
    currency = goods.currency_to_charge([good for good, _ in chosen], wallet_currency)
    for good, _ in chosen:
        if quotes and good.itemid in quotes:
            require_as_quoted(good, quotes[good.itemid], currency=currency)
    lines = goods.price_lines(chosen, currency=currency, language=buyer.language)
    order = Order(
        player_id=buyer.steamid,
        channel=channel,
        is_sandbox=is_sandbox,
        currency=currency,
        wallet_currency=wallet_currency,
        total=sum(line.amount for line in lines),
        request_key=request_key,
        check_at=clock.now() + orders.TIME_TO_ANSWER,
    )
    with locks.transaction():
        standing = locks.lock_player(buyer.steamid)
        if earlier := _sent_before(buyer.steamid, request_key):
            return earlier
        deliveries.require_deliverable(order, lines, standing)
        order.save(force_insert=True)
        for line in lines:
            line.order = order
        OrderLine.objects.bulk_create(lines)
    _open_at_steam(order, lines, buyer)
    return order


def _sent_before(steamid: int, request_key: str) -> Order | None:
    if not request_key:
        return None
    return Order.objects.filter(player=steamid, request_key=request_key).first()


def _require_room(steamid: int) -> None:
    unsettled = Order.objects.filter(player=steamid, check_at__gt=clock.now())
    if unsettled.count() >= MAX_OPEN_ORDERS:
        raise errors.TooManyOpenOrders


def _wallet_currency(buyer: Buyer, is_sandbox: bool) -> str:
    try:
        account = microtxn.get_user_info(
            steamid=buyer.steamid, ip_address=buyer.ip_address, sandbox=is_sandbox
        )
    except SteamError as failure:
        raise errors.from_steam(failure) from None
    if account.is_locked:
        raise errors.MayNotBuy("Steam has locked this account from purchasing")
    return account.currency


def _open_at_steam(order: Order, lines: Sequence[OrderLine], buyer: Buyer) -> None:
    """If Steam's answer is lost, so is the approval page: nobody can pay such an order."""
    try:
        started = microtxn.init_txn(
            orderid=order.pk,
            steamid=buyer.steamid,
            language=buyer.language,
            currency=order.currency,
            ip_address=buyer.ip_address,
            lines=[
                microtxn.Line(line.itemid, line.quantity, line.amount, line.description)
                for line in lines
            ],
            sandbox=order.is_sandbox,
            in_game=order.channel == Order.Channel.GAME,
        )
    except SteamError as failure:
        refusal = errors.from_steam(failure)
        with orders.locked(order):
            orders.close_unpaid(order, refusal)
        raise refusal from None
    with orders.locked(order):
        if order.status != Order.Status.STARTING:
            raise errors.StoreUnavailable("Steam answered InitTxn too late")
        orders.update(order, transid=started.transid, approval_url=started.steam_url)
        orders.await_approval(order)
