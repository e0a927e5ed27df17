"""Scenes with marked credit."""

from datetime import timedelta

from economy.base import clock
from economy.ledger import debts, holders
from economy.ledger.marks import wallets
from economy.ledger.models import Asset, Kind
from tests.support import make


def in_hours(hours):
    return clock.now() + timedelta(hours=hours)


def give(steamid, cents, until):
    """Marked credit, with no top-up of the player's own. Return the posting's id."""

    def pay(draft):
        draft.pay(holders.MINT, holders.player(steamid), cents, marked_until=until)

    return make.posting(Kind.PURCHASE, [steamid], pay)


def charge(steamid, cents):
    """Take this much from the player, as debt if they lack it."""

    def reclaim(draft):
        debts.reclaim(draft, steamid=steamid, amount=cents, to=holders.SINK)

    make.posting(Kind.ADJUSTMENT, [steamid], reclaim)


def sale(seller, buyer, price, amount=1):
    """Of a newly granted stack."""
    return make.sale(seller, buyer, make.asset(seller, quantity=amount).pk, price, amount)


def of(steamid):
    """The player's marks as {end: cents}."""
    return dict(wallets.marked(steamid).portions)


def lock_on(receipt):
    return Asset.objects.get(pk=receipt.asset_id).tradable_after
