"""From a player to Steam's escrow: what may leave, and the posting that sends it."""

from datetime import datetime
from typing import NamedTuple

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.sql import Statement
from economy.catalog import currencies
from economy.catalog.models import Currency
from economy.inventory import changes, classes
from economy.inventory.trade_requests import TradeRequest
from economy.ledger import assets, balances, holders, standings
from economy.ledger.debts import PlayerInDebt
from economy.ledger.drafts import Draft, successor_of
from economy.ledger.holders import ESCROW, MINT, Account, Holder
from economy.ledger.marks import wallets
from economy.ledger.models import Asset, Kind, Move, Origin
from economy.ledger.postings import InsufficientFunds
from economy.ledger.standings import Standing
from economy.players.identity import PlayerFrozen


class _OwnerAndAsset(NamedTuple):
    owner: Standing
    tradable: bool | None
    marketable: bool | None
    repayment_ends_at: datetime | None
    asset: Asset | None


_OWNER_AND_ASSET = Statement(
    "owner_and_asset",
    f"""SELECT {standings.COLUMNS}, itemdef.tradable, itemdef.marketable,
            {wallets.repayment_end_sql("player.steamid")} AS repayment_ends_at, {assets.COLUMNS}
        FROM players_player AS player LEFT JOIN ledger_asset AS asset ON asset.id = %(asset)s
        LEFT JOIN catalog_itemdef AS itemdef ON itemdef.id = itemdef_id
        WHERE steamid = %(owner)s""",
    row=_OwnerAndAsset,
)


class NotTradable(Refusal):
    code = "not_tradable"


class TradeLocked(Refusal):
    code = "trade_locked"


def draft_dispatch(request: TradeRequest) -> Draft:
    """Only reads, so a refusal leaves the transaction whole. The owner is locked.

    An undo passes every restriction that can have arisen since the trade that it undoes.
    """
    classes.require_context(request.contextid)
    row = _OWNER_AND_ASSET.one(owner=request.owner, asset=request.asset_id)
    if row.owner.is_frozen and not request.is_undo:
        raise PlayerFrozen("The owner's account is frozen")
    if row.owner.is_debtor and not request.is_undo:
        raise PlayerInDebt("The owner has a debt to repay first")
    if row.repayment_ends_at and row.repayment_ends_at > clock.now() and not request.is_undo:
        raise PlayerInDebt(
            "The owner's debt was repaid with marked credit, so nothing can leave until "
            f"{row.repayment_ends_at:%Y-%m-%d %H:%M:%S} UTC"
        )
    draft = request.draft(Kind.STEAM_ESCROW)
    if not request.asset_id:
        _check_currency(request)
        source = MINT if request.leave_original else holders.player(request.owner)
        draft.pay(source, ESCROW, request.amount, request.currency_id)
    elif request.leave_original:
        draft.mint(marked_copy(_item_in(row, request), ESCROW), request.amount)
    else:
        asset = _item_in(row, request)
        draft.transfer(asset, ESCROW, request.amount, origin=asset.origin)
    return draft


def marked_copy(asset: Asset, to: Holder) -> Asset:
    copy = successor_of(asset, to, origin=Origin.ROLLBACK)
    copy.is_copy = True
    return copy


def _item_in(row: _OwnerAndAsset, request: TradeRequest) -> Asset:
    asset = row.asset
    if asset is None or asset.owner_id != request.owner or asset.quantity == 0:
        raise assets.AssetNotHeld(f"Item {request.asset_id} is not in the owner's inventory")
    changes.require_units(asset, request.amount)
    is_allowed = row.marketable if request.is_market else row.tradable
    if asset.is_sandbox or not (is_allowed or (request.is_undo and asset.origin == Origin.TRADE)):
        quality = "marketable" if request.is_market else "tradable"
        raise NotTradable(f"Item {asset.pk} is not {quality}")
    if asset.is_trade_locked and not request.is_undo:
        raise TradeLocked(
            f"Item {asset.pk} is trade-locked until {asset.tradable_after:%Y-%m-%d %H:%M:%S} UTC"
        )
    return asset


def _check_currency(request: TradeRequest) -> None:
    currency = currencies.get_currency(request.currency_id)
    if not (currency.tradable or (request.is_undo and _was_delivered(currency, request.owner))):
        raise NotTradable(f"Currency {currency.pk} is not tradable")
    if balances.get_balance(request.owner, currency.pk).available < request.amount:
        raise InsufficientFunds(f"The owner has less than {request.amount} of {currency}")


def _was_delivered(currency: Currency, steamid: int) -> bool:
    received = Move.objects.filter(target_player=steamid, currency=currency)
    return received.filter(source_account=Account.ESCROW).exists()
