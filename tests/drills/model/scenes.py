"""Stories that chance is slow to tell. Between them they take every kind of step.

The promises and the model judge each step. What a scene asserts itself are the figures that
anyone can work out from its story.
"""

from tests.drills.model.rules.recalls import Grant
from tests.drills.model.rules.world import ALICE, BOB, CAROL, FINE, GEM, OLD, ORE


def sold(table, stack, buyer, units, price):
    table.sell(stack.owner, stack, units, price)
    return table.buy(buyer, stack, units, price)


def stolen(table, units):
    """Bob, with $10, has bought Alice's ore at 10 cents a unit."""
    table.adjust(BOB, 1000)
    return sold(table, table.grant(ALICE, ORE, units), BOB, units, 10)


def has(table, player):
    means = table.means()
    return means.units_of(player), means.cents[player]


def a_thief_uses_a_little_of_the_loot(table):
    sale = stolen(table, 10)
    table.consume(BOB, sale.bought, 1)
    table.roll_back(sale, "seller")
    assert (has(table, ALICE), has(table, BOB)) == ((10, 0), (0, 990))


def the_loot_waits_out_the_rollback_on_the_community_market(table):
    sale = stolen(table, 1)
    listed = table.send(BOB, sale.bought, 1)
    table.roll_back(sale, "buyer")
    table.send_back(listed, 1)
    table.repeat_steam_call(0)
    assert (has(table, ALICE), has(table, BOB)) == ((1, 0), (0, 1000))


def the_loot_is_spoiled(table):
    sale = stolen(table, 1)
    table.paint(BOB, sale.bought, 2)
    table.roll_back(sale, "seller")
    assert [row.paint for row in table.inventory(ALICE)] == [None]


def a_hijacker_scatters_the_loot(table):
    sale = stolen(table, 6)
    table.adjust(CAROL, 500)
    own = table.grant(BOB, ORE, 2)
    table.craft(BOB, table.split(BOB, sale.bought, 2))
    sold(table, sale.bought, CAROL, 2, 200)
    table.deliver(CAROL, table.send(BOB, sale.bought, 1), 1)
    table.merge(BOB, sale.bought, own, 1)
    table.adjust(BOB, -1300)
    table.freeze(ALICE)
    table.unwind_hijack(ALICE, sale)
    table.unfreeze(ALICE)
    # Bob keeps his own two and the gem, and is refunded for three. Carol keeps Steam's gift.
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(6, 0), (3, -330), (1, 500)]


def the_loot_goes_round_through_steam_before_it_is_resold(table):
    sale = stolen(table, 1)
    table.adjust(CAROL, 500)
    away = table.deliver(CAROL, table.send(BOB, sale.bought, 1), 1)
    back = table.deliver(BOB, table.send(CAROL, away, 1), 1)
    sold(table, back, CAROL, 1, 500)
    table.unwind_hijack(ALICE, sale)
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(1, 0), (0, 1000), (0, 500)]


def a_stolen_card_pays_an_accomplice(table):
    top_up = table.top_up(ALICE, 1000)
    junk = sold(table, table.grant(BOB, ORE, 1), ALICE, 1, 1000)
    table.bid(BOB, GEM, 1, 900)
    table.sell(CAROL, table.grant(CAROL, GEM, 1), 1, 900)
    [gem] = table.model.held_by(BOB)
    assert not table.send(BOB, gem, 1)
    second_hop = sold(table, table.grant(ALICE, ORE, 1), CAROL, 1, 100)
    assert not table.send(CAROL, second_hop.bought, 1)
    table.charge_back(top_up)
    table.unwind_hijack(ALICE, junk, second_hop)
    table.unwind_chain(table.model.standing_sales()[0])
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(1, 0)] * 3


def a_debtor_sells_to_a_second_account(table):
    order = table.purchase(ALICE, GEM, 2)
    table.consume(ALICE, order.delivered, 1)
    table.refund_at_desk(order)
    table.adjust(BOB, 1)
    sale = sold(table, table.grant(ALICE, ORE, 1), BOB, 1, 1)
    assert not table.send(BOB, sale.bought, 1)
    table.wait(12)
    assert table.send(BOB, sale.bought, 1)
    assert has(table, ALICE) == (0, -299)


def a_removed_purchase_is_refunded(table):
    granted, order = table.grant(ALICE, ORE, 4), table.purchase(ALICE, ORE, 1)
    table.merge(ALICE, order.delivered, granted, 1)
    removal = table.remove(granted, 5)
    table.refund(order)
    table.charge_back(order)
    table.restore(removal)
    assert has(table, ALICE) == (4, 0)


def a_suspect_top_up_is_charged_back_too(table):
    table.adjust(ALICE, 300)
    top_up = table.top_up(ALICE, 500)
    table.take_back(top_up)
    table.charge_back(top_up)
    assert has(table, ALICE) == (0, 300)


def a_trade_that_would_return_the_loot_fails(table):
    sale = stolen(table, 2)
    passed_on = table.deliver(CAROL, table.send(BOB, sale.bought, 2), 2)
    table.roll_back(sale, "seller")
    table.deliver_and_undo(BOB, table.send(CAROL, passed_on, 2), 2)
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(2, 0), (0, 980), (2, 0)]


def the_guard_holds_a_theft_either_way(table):
    table.set_usual_price(ORE, 900)
    table.adjust(BOB, 5000)
    loot = sold(table, table.grant(ALICE, ORE, 1), BOB, 1, 3)
    assert not table.send(BOB, loot.bought, 1)
    sold(table, table.grant(CAROL, ORE, 1), BOB, 1, 4000)
    washed = sold(table, table.grant(ALICE, ORE, 1), CAROL, 1, 900)
    assert not table.send(CAROL, washed.bought, 1)
    honest = sold(table, table.grant(ALICE, ORE, 1), BOB, 1, 900)
    assert table.send(BOB, honest.bought, 1)


def an_exploit_is_paused_and_recalled(table):
    table.adjust(BOB, 1000)
    table.adjust(CAROL, 1000)
    duplicated = table.grant(ALICE, ORE, 5)
    [grant] = table.model.every(Grant)
    table.grant(ALICE, ORE, 1)
    sale = sold(table, duplicated, BOB, 2, 100)
    sold(table, sale.bought, CAROL, 1, 200)
    table.consume(ALICE, duplicated, 1)
    waiting = table.send(ALICE, duplicated, 1)
    table.pause("steam", ORE)
    assert not table.send(ALICE, duplicated, 1)
    table.recall(grant)
    table.send_back(waiting, 1)
    table.resume("steam", ORE)
    # Alice keeps her one honest unit, and owes $1.50 for the one that she used.
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(1, -150), (0, 1000), (0, 1000)]


def players_haggle(table):
    table.adjust(BOB, 1000)
    ore = table.grant(ALICE, ORE, 3)
    table.sell(ALICE, ore, 3, 400)
    table.decline(ALICE, table.offer(BOB, ore, 100))
    table.withdraw(BOB, table.offer(BOB, ore, 200))
    table.accept(ALICE, table.offer(BOB, ore, 300))
    table.bid(BOB, ORE, 2, 100)
    table.cancel_bid(BOB, ORE)
    table.unlist(ALICE, ore)
    assert (has(table, ALICE), has(table, BOB)) == ((2, 285), (1, 700))


def a_seller_counters_twice_and_sells_once(table):
    table.adjust(BOB, 1000)
    ore = table.grant(ALICE, ORE, 3)
    table.sell(ALICE, ore, 3, 400)
    table.counter(ALICE, first := table.offer(BOB, ore, 100), 380)
    table.counter(ALICE, second := table.offer(BOB, ore, 200), 300)
    third = table.offer(BOB, ore, 250)
    for offer in first, second, second:
        table.take_counter(BOB, offer)
    table.accept(ALICE, third)
    assert (has(table, ALICE), has(table, BOB)) == ((2, 285), (1, 700))


def a_collector_bids_for_fine_old_ore(table):
    table.adjust(BOB, 2000)
    table.adjust(CAROL, 100)
    table.sell(ALICE, fine := table.grant(ALICE, ORE, 2, FINE), 2, 200)
    table.sell(ALICE, table.grant(ALICE, ORE, 1, FINE, OLD), 1, 400)
    table.bid(BOB, ORE, 2, 900, FINE, OLD)
    table.accept(ALICE, table.offer(CAROL, fine, 100))  # Bob's bid does not bar it
    table.sell(CAROL, table.grant(CAROL, ORE, 1, OLD), 1, 100)
    table.sell(CAROL, table.grant(CAROL, ORE, 1, FINE, OLD), 1, 100)
    # He pays Alice's price, which was waiting, and then his own.
    assert [row.tags for row in table.inventory(BOB)] == [{FINE, OLD}] * 2
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(1, 475), (2, 700), (2, 855)]


def a_price_rises_under_a_cart(table):
    table.adjust(BOB, 1000)
    table.sell(ALICE, gem := table.grant(ALICE, GEM, 1), 1, 400)
    table.sell(CAROL, ore := table.grant(CAROL, ORE, 3), 3, 100)
    table.add_to_cart(BOB, gem, 1)
    table.add_cheapest(BOB, ORE, 2)
    table.reprice(CAROL, ore, 3, 101)
    assert not table.check_out(BOB, gem, ore)
    table.reprice(CAROL, ore, 3, 80)
    gem_sale, _ = table.check_out(BOB, gem, ore)
    table.roll_back(gem_sale, "seller")
    assert [has(table, each) for each in (ALICE, BOB, CAROL)] == [(1, 0), (2, 840), (1, 152)]


def what_is_in_a_cart_is_listed_anew(table):
    table.adjust(BOB, 100)
    table.sell(ALICE, ore := table.grant(ALICE, ORE, 1), 1, 100)
    table.add_to_cart(BOB, ore, 1)
    table.unlist(ALICE, ore)
    table.sell(ALICE, ore, 1, 100)
    assert not table.check_out(BOB, ore)
    table.add_cheapest(BOB, ORE, 1)
    table.check_out(BOB, ore)
    assert (has(table, ALICE), has(table, BOB)) == ((0, 95), (1, 0))


ALL = (
    a_thief_uses_a_little_of_the_loot,
    the_loot_waits_out_the_rollback_on_the_community_market,
    the_loot_is_spoiled,
    a_hijacker_scatters_the_loot,
    the_loot_goes_round_through_steam_before_it_is_resold,
    a_stolen_card_pays_an_accomplice,
    a_debtor_sells_to_a_second_account,
    a_removed_purchase_is_refunded,
    a_suspect_top_up_is_charged_back_too,
    a_trade_that_would_return_the_loot_fails,
    the_guard_holds_a_theft_either_way,
    an_exploit_is_paused_and_recalled,
    players_haggle,
    a_seller_counters_twice_and_sells_once,
    a_collector_bids_for_fine_old_ore,
    a_price_rises_under_a_cart,
    what_is_in_a_cart_is_listed_anew,
)
