"""What a player, their game and Steam are shown, beside what the model says they have."""

from collections import Counter

from economy.ledger import balances
from economy.ledger.marks import wallets
from tests.drills.model import promises
from tests.drills.model.rules.counters import OVER
from tests.drills.model.rules.market import Sale
from tests.drills.model.rules.offers import Offer


def holdings(table, player):
    """The product's ids rise as the model's stacks are made, which is how the two are paired."""
    model, rows = table.model, table.inventory(player)
    stacks = model.held_by(player)
    shown = [(row.item, row.quantity, row.paint, row.tags) for row in rows]
    assert shown == [(each.item, each.quantity, each.paint, each.tags) for each in stacks], player
    for stack, row in zip(stacks, rows, strict=True):
        assert stack.real_id in (None, row.id), "A remainder keeps its id"
        stack.real_id = row.id
        promises.what_marks_bought_is_locked(model, stack, row.locked_until)
        assert row.locked_until == (stack.locked_until if model.is_locked(stack) else 0), stack


def on_steam(table, player):
    assets = table.doors.steam("GetContextContents", steamid=table.ids[player])["assets"]
    shown = {str(asset["id"]): asset.get("amount", 1) for asset in assets}
    assert shown == {stack.real_id: stack.quantity for stack in table.model.held_by(player)}


def money(table, player):
    """From the ledger, since a frozen player is shown nothing."""
    real, wallet = balances.get_balance(table.ids[player]), table.model.wallets[player]
    assert (real.available, real.held, real.debt) == (wallet.balance, wallet.held, wallet.debt)


def marks(table, player):
    portions = wallets.marked(table.ids[player]).portions
    shown = {table.seconds_at(each.ends_at): each.amount for each in portions}
    assert shown == table.model.wallets[player].marks, player


def offers(table, player):
    ids, every = table.ids, table.model.every(Offer)
    sent = sorted(table.read(player, "/offers/my"), key=lambda row: row["id"])
    own = [offer for offer in every if offer.buyer == player]
    shown = [(int(row["to"]), row["price"], row["status"]) for row in sent]
    assert shown == [(ids[offer.listing.player], offer.price, offer.status) for offer in own]
    for offer, row in zip(own, sent, strict=True):
        offer.real_id = row["id"]
        status = row.get("counterStatus")
        assert (status if status in (None, 0, 1) else OVER) == table.model.counter_status(offer)

    received = table.read(player, "/offers/received")["offers"]
    shown = sorted((int(row["from"]), row["price"], row["status"]) for row in received)
    theirs = [each for each in every if each.listing.player == player and each.status >= 0]
    assert shown == sorted((ids[offer.buyer], offer.price, offer.status) for offer in theirs)


def orders(table, player):
    rows = table.read(player, "/inventory/onSale")["items"]
    shown = {asset_id: row["price"] for row in rows for asset_id in row["ids"].split(",")}
    listings = [listing for listing in table.model.listings() if listing.player == player]
    assert shown == {listing.stack.real_id: listing.price for listing in listings}
    assert sum(row["count"] for row in rows) == sum(listing.quantity for listing in listings)

    rows = table.read(player, "/user/getBuyorder")["values"]
    shown = {row["itemid"]: (row["price"], row["amount"]) for row in rows}
    bids = [bid for bid in table.model.bids() if bid.player == player]
    assert shown == {table.ids[bid.item]: (bid.price, bid.quantity) for bid in bids}


def cart(table, player):
    shown, due = Counter(), Counter()
    for row in table.read(player, "/cart/get")["cart"]:
        shown[row["item_id"], row["price"]] += row["count"]
    for listing, price, quantity in table.model.carts[player].values():
        due[table.ids[listing.item], price] += quantity
    assert shown == due, player


def histories(table, player):
    for path, side in ("/user/getSalesHistory", "seller"), ("/user/getPurchaseHistory", "buyer"):
        rows = table.read(player, path, perPage=50, count=50, range="all")["values"]
        sales = [sale for sale in table.model.every(Sale) if getattr(sale, side) == player]
        assert [(row["iditem"], row["price"], row["count"], row["reversed"]) for row in rows] == [
            (
                table.ids[each.item],
                each.price,
                each.quantity + each.units_recalled,
                each.is_reversed,
            )
            for each in sales[::-1][:50]
        ]

    wallet = table.model.wallets[player]
    assert table.read(player, "/user/balance")["balance"] == wallet.balance
    statement = table.read(player, "/user/getBalanceHistory")
    lines = statement["values"]
    assert (lines[0]["balance"] if lines else 0) == wallet.balance
    if len(lines) == statement["count"]:
        totals = [sum(line[column] for line in lines) for column in ("amount", "held", "debt")]
        assert totals == [wallet.balance, wallet.held, wallet.debt]


def compare(table, player, *, is_thorough):
    """What only the thorough comparison reads would still differ some steps later."""
    holdings(table, player)
    money(table, player)
    marks(table, player)
    if is_thorough:
        on_steam(table, player)
    if player in table.model.frozen:
        return
    if is_thorough or table.model.every(Offer):
        offers(table, player)
    if is_thorough:
        orders(table, player)
        cart(table, player)
        histories(table, player)
