"""What a player, their game and Steam are shown, beside what the model says they have."""


def holdings(doors, model, player):
    """The product's ids rise as the model's stacks are made, which is how the two are paired."""
    rows = doors.game("GetInventory", steamid=player)["items"]
    rows.sort(key=lambda row: int(row["itemid"]))
    stacks = model.held_by(player)
    shown = [(int(row["itemdefid"]), row["quantity"]) for row in rows]
    assert shown == [(stack.item, stack.quantity) for stack in stacks]
    for stack, row in zip(stacks, rows, strict=True):
        assert stack.real_id in (None, row["itemid"]), "A remainder keeps its id"
        stack.real_id = row["itemid"]
    on_steam = doors.steam("GetContextContents", steamid=player)["assets"]
    shown = {str(asset["id"]): asset.get("amount", 1) for asset in on_steam}
    assert shown == {stack.real_id: stack.quantity for stack in stacks}


def balance_and_offers(read, model, player):
    assert read("/user/balance")["balance"] == model.balance(player)
    sent = sorted(read("/offers/my"), key=lambda row: row["id"])
    offers = [offer for offer in model.offers if offer.buyer == player]
    shown = [(int(row["to"]), row["price"], row["status"]) for row in sent]
    assert shown == [(offer.listing.player, offer.price, offer.status) for offer in offers]
    for offer, row in zip(offers, sent, strict=True):
        offer.real_id = row["id"]

    received = read("/offers/received")["offers"]
    shown = sorted((int(row["from"]), row["price"], row["status"]) for row in received)
    offers = [each for each in model.offers if each.listing.player == player and each.status >= 0]
    assert shown == sorted((offer.buyer, offer.price, offer.status) for offer in offers)


def orders(read, model, player):
    rows = read("/inventory/onSale")["items"]
    shown = {asset_id: row["price"] for row in rows for asset_id in row["ids"].split(",")}
    listings = [listing for listing in model.listings() if listing.player == player]
    assert shown == {listing.stack.real_id: listing.price for listing in listings}
    assert sum(row["count"] for row in rows) == sum(listing.quantity for listing in listings)

    rows = read("/user/getBuyorder")["values"]
    shown = {row["itemid"]: (row["price"], row["amount"]) for row in rows}
    bids = [bid for bid in model.bids() if bid.player == player]
    assert shown == {bid.item: (bid.price, bid.quantity) for bid in bids}


def histories(read, model, player):
    for path, side in ("/user/getSalesHistory", "seller"), ("/user/getPurchaseHistory", "buyer"):
        rows = read(path, perPage=50, count=50, range="all")["values"]
        sales = [sale for sale in model.sales if getattr(sale, side) == player][::-1][:50]
        shown = [(row["iditem"], row["price"], row["count"], row["reversed"]) for row in rows]
        assert shown == [(each.item, each.price, each.quantity, each.is_reversed) for each in sales]

    statement = read("/user/getBalanceHistory")
    lines = statement["values"]
    assert lines[0]["balance"] == model.balance(player)
    if len(lines) == statement["count"]:
        held = sum(bid.price * bid.quantity for bid in model.bids() if bid.player == player)
        totals = [sum(line[column] for line in lines) for column in ("amount", "held", "debt")]
        assert totals == [model.balance(player), held, max(0, -model.net[player])]
