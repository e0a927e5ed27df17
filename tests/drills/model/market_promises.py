"""What a buyer is promised. Each takes whether the product agreed, and what that changed."""

from collections import Counter

from tests.drills.model.promises import keep

ONLY_AS_BID = "A buy order buys what it asked for, and nothing else"
WHOLE_CART = "A cart is bought whole or not at all, for no more than was seen"
COUNTER_AS_NAMED = "A counter-offer sells one unit to its buyer, for no more than its price"


def bids_buy_only_what_fits(bids, is_done, change):
    for player, item, tags in +change.copies:
        own = [bid for bid in bids if (bid.player, bid.item) == (player, item)]
        keep(ONLY_AS_BID, own and own[0].tags <= tags, f"{player} got {item} with {set(tags)}")
        units, paid = change.units_of(player), -change.cents[player]
        is_within = units <= own[0].quantity and paid <= own[0].price * units
        keep(ONLY_AS_BID, is_within, f"{player} paid {paid} for {units}")


def a_new_bid_buys_all_that_fits(bid, listings, is_done, change):
    bids_buy_only_what_fits([bid], is_done, change)
    on_sale = sum(
        each.quantity
        for each in listings
        if each.player != bid.player and each.price <= bid.price and each.item == bid.item
        if bid.tags <= each.stack.tags
    )
    got, due = change.units_of(bid.player), min(on_sale, bid.quantity) if is_done else 0
    keep(ONLY_AS_BID, got == due, f"{bid.player} got {got} units, not {due}")


def a_cart_is_whole_or_nothing(player, lines, is_done, change):
    due, most = Counter(), 0
    for listing, price, quantity in lines if is_done else ():
        due[player, listing.item, listing.stack.tags] += quantity
        most += price * quantity
    keep(WHOLE_CART, +change.copies == due, f"{+change.copies} arrived, not {due}")
    paid = -change.cents[player]
    keep(WHOLE_CART, 0 <= paid <= most, f"{player} paid {paid}, having seen {most}")


def a_counter_is_its_buyers_alone(offer, is_done, change):
    got, paid = change.units_of(offer.buyer), -change.cents[offer.buyer]
    most = offer.counter.price if is_done and offer.counter else 0
    is_kept = got == (+change.copies).total() == int(is_done) and 0 <= paid <= most
    keep(COUNTER_AS_NAMED, is_kept, f"{offer.buyer} paid {paid} for {got}")
