"""Why a purchase did not go ahead. `message` is for the buyer, and is translated."""

from django.utils.translation import gettext, gettext_noop

from economy.base.errors import Paused, Refusal
from economy.steam.microtxn import ErrorCode, TxnRefused
from economy.steam.transport import SteamError, SteamRefused


class PurchaseRefused(Refusal):
    code = "purchase_refused"
    message = gettext_noop("This purchase could not be made.")


class NotForSale(PurchaseRefused):
    code = "not_for_sale"
    message = gettext_noop("This item is not for sale.")


class NotSoldInCurrency(PurchaseRefused):
    code = "not_sold_in_currency"
    message = gettext_noop("This item is not sold in your currency.")


class ContentsChanged(PurchaseRefused):
    code = "contents_changed"
    message = gettext_noop("The contents of this item have changed. Nothing was charged.")


class OrderTooLarge(PurchaseRefused):
    code = "order_too_large"
    message = gettext_noop("That is too many items for one order.")


class PurchaseLimitReached(PurchaseRefused):
    code = "purchase_limit_reached"
    message = gettext_noop("You cannot own that many of this item.")


class TooManyOpenOrders(PurchaseRefused):
    code = "too_many_open_orders"
    message = gettext_noop("You have too many unfinished orders. Please try again in an hour.")


class MayNotBuy(PurchaseRefused):
    code = "may_not_buy"
    message = gettext_noop("This account cannot make purchases at the moment.")


class AnotherPurchasePending(PurchaseRefused):
    code = "another_purchase_pending"
    message = gettext_noop(
        "Another Steam purchase of yours is still open. Finish or cancel it, then try again."
    )


class WalletTooLow(PurchaseRefused):
    code = "steam_wallet_too_low"
    message = gettext_noop("There is not enough money in your Steam Wallet.")


class StoreUnavailable(PurchaseRefused):
    code = "store_unavailable"
    message = gettext_noop("The store cannot reach Steam. Nothing was charged.")


class StorePaused(PurchaseRefused):
    """The buyer's words for `Paused`, which is what is raised."""

    code = Paused.code
    message = gettext_noop("This purchase is paused. Nothing was charged. Please try again later.")


class NotApproved(PurchaseRefused):
    code = "not_approved"
    message = gettext_noop("You have not approved this purchase on Steam yet.")


class Declined(PurchaseRefused):
    code = "declined"
    message = gettext_noop("The purchase was cancelled. Nothing was charged.")


class OrderExpired(PurchaseRefused):
    code = "order_expired"
    message = gettext_noop("This order has expired. Nothing was charged.")


class OrderPending(PurchaseRefused):
    code = "order_pending"
    message = gettext_noop(
        "Steam has not confirmed the payment yet. Your purchase will arrive as soon as it does."
    )


class OrderHeld(PurchaseRefused):
    code = "order_held"
    message = gettext_noop("Your purchase could not be delivered. Support has been told.")


class OrderReversed(PurchaseRefused):
    code = "order_reversed"
    message = gettext_noop("The payment for this order has been returned.")


_BY_CODE = {each.code: each for each in PurchaseRefused.__subclasses__()}

_BY_ERRORCODE: dict[int, type[PurchaseRefused]] = {
    ErrorCode.WRONG_CURRENCY: NotSoldInCurrency,
    ErrorCode.DECLINED: Declined,
    ErrorCode.INSUFFICIENT_FUNDS: WalletTooLow,
    ErrorCode.TOO_LATE: OrderExpired,
    ErrorCode.ANOTHER_PENDING: AnotherPurchasePending,
    ErrorCode.NO_ACCOUNT: MayNotBuy,
    ErrorCode.RESTRICTED_COUNTRY: MayNotBuy,
    ErrorCode.ACCOUNT_DISABLED: MayNotBuy,
    ErrorCode.MAY_NOT_BUY: MayNotBuy,
    ErrorCode.BLOCKED_AS_FRAUD: MayNotBuy,
}


def from_steam(failure: SteamError) -> PurchaseRefused:
    """For a call that is known to have charged nothing."""
    if isinstance(failure, TxnRefused):
        return _BY_ERRORCODE.get(failure.errorcode, PurchaseRefused)(str(failure))
    kind = PurchaseRefused if isinstance(failure, SteamRefused) else StoreUnavailable
    return kind(str(failure))


def with_code(code: str) -> type[PurchaseRefused]:
    return _BY_CODE.get(code, PurchaseRefused)


def display_text(refusal: Refusal) -> str:
    """For the buyer, in the active language. `str(refusal)` is English, and may say more."""
    return gettext(with_code(refusal.code).message)
