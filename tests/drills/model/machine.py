"""Drives the four doors at random, and after each step compares the product with the model."""

from collections import Counter
from contextlib import ExitStack
from datetime import timedelta
from functools import partial
from itertools import count

import httpx
from django.contrib.auth.models import User
from django.core.wsgi import get_wsgi_application
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from economy.base import clock
from economy.players import api_keys
from offers.models import Sale
from tests.drills.model import comparisons
from tests.drills.model.economy import ACTIVE, ESCROW, OFFER_TTL, Economy, Refused
from tests.support import make
from tests.support.doors import COMMIT, ROLLBACK, Doors

LONGEST_RUN_SECONDS = 5 * OFFER_TTL

# Each run has players and items of its own, so the database is not emptied between runs.
_numbers = count(1)
index = st.integers(0, 99)
quantity = st.sampled_from([1, 1, 1, 2, 3])
price = st.sampled_from([1, 2, 39, 40, 100, 250, 400, 900])
by_stranger = st.sampled_from([False] * 7 + [True])


def pick(choices, number):
    """Counted from the newest."""
    return choices[-1 - number % len(choices)]


def when(find):
    return precondition(lambda machine: find(machine.model))


class FourDoors(RuleBasedStateMachine):
    outcomes = Counter()  # of all runs: how often each kind of step took effect

    def __init__(self):
        super().__init__()
        self._started_at = clock.now() - timedelta(seconds=LONGEST_RUN_SECONDS + OFFER_TTL)
        self._pinned_time = ExitStack()
        transport = httpx.WSGITransport(get_wsgi_application())
        self.doors = Doors(httpx.Client(transport=transport, base_url="http://127.0.0.1"))
        staff = User.objects.create_superuser(f"staff{next(_numbers)}", password="drill")
        self.doors.enrol_staff(staff.username, "drill")
        self.model, self.steam_calls, self.has_waited = Economy(), [], False
        self.items = [make.itemdef(next(_numbers), auto_stack=True).pk for _ in range(2)]
        self.players = [make.ALICE + next(_numbers) for _ in range(3)]

    @initialize()
    def open_market(self):
        """So that every kind of step has something to act on from the start."""
        self.pass_time(0)
        self.tokens = {player: self.log_in(player) for player in self.players}
        for number in range(3):
            self.adjust(number, 1000)
            self.grant(number, number, 6)
            self.agree()
            self.sell(which=1, stranger=False, price=250, units=5)
            self.offer(which=0, who=number + 1, percent=90)
            self.offer(which=0, who=number + 2, percent=50)
            self.buy(which=0, who=number + 2, gap=0, units=number % 2 + 1)

    def teardown(self):
        self._pinned_time.close()

    # Game servers

    @rule(who=index, item=index, units=quantity)
    def grant(self, who, item, units):
        player, item = pick(self.players, who), pick(self.items, item)
        requestid = next(_numbers)
        self.model.grant(player, item, units)
        for _ in range(2):
            assert self.doors.grant(player, item, units, requestid=requestid)["success"]

    @rule(which=index, stranger=by_stranger, units=quantity, is_split=st.booleans())
    def consume_or_split(self, which, stranger, units, is_split):
        player, stack = self.stack(which, stranger)
        method = "SplitItemStack" if is_split else "ConsumeItem"
        reply = self.doors.game(method, steamid=player, itemid=stack.real_id, quantity=units)
        self.expect(
            reply, self.model.split if is_split else self.model.consume, player, stack, units
        )

    # Steam

    @rule(which=index, stranger=by_stranger, units=quantity)
    def set_unowned(self, which, stranger, units):
        player, stack = self.stack(which, stranger)
        reply = self.call_steam("TradeSetUnowned", player, stack, units, COMMIT)
        if unowned := self.expect(reply, self.model.set_unowned, player, stack, units):
            unowned.real_id = str(reply["new_assetid"])
        else:
            assert reply["should_retry"] == 0

    @when(lambda model: model.held_by(ESCROW))
    @rule(which=index, who=index, units=quantity, action=st.sampled_from([COMMIT, ROLLBACK]))
    def set_owned(self, which, who, units, action):
        player, stack = pick(self.players, who), pick(self.model.held_by(ESCROW), which)
        reply = self.call_steam("TradeSetOwned", player, stack, units, action)
        self.expect(reply, self.model.set_owned, player, stack, units)

    @precondition(lambda machine: machine.steam_calls)
    @rule(which=index)
    def repeat_steam_call(self, which):
        call, first_reply = pick(self.steam_calls, which)
        assert call() == first_reply

    # The market

    @rule(which=index, stranger=by_stranger, price=price, units=quantity)
    def sell(self, which, stranger, price, units):
        player, stack = self.stack(which, stranger)
        body = {"ids": stack.real_id, "price": price, "amount": units}
        self.ask(player, "/inventory/price", body, self.model.sell, stack, price, units)

    @when(Economy.listings)
    @rule(which=index, stranger=by_stranger)
    def unlist(self, which, stranger):
        listing = pick(self.model.listings(), which)
        player, stack = self.acting_for(listing.player, stranger), listing.stack
        self.ask(player, "/inventory/unlist", {"ids": stack.real_id}, self.model.unlist, stack)

    @when(Economy.listings)
    @rule(which=index, who=index, gap=st.sampled_from([0, 0, 0, 5, -1]), units=quantity)
    def buy(self, which, who, gap, units):
        listing = pick(self.model.listings(), which)
        seen, stack = listing.price + gap, listing.stack
        body = {"id": stack.real_id, "price": seen, "amount": units}
        self.ask(pick(self.players, who), "/item/buy", body, self.model.buy, stack, seen, units)

    @rule(who=index, item=index, price=price, units=quantity)
    def bid(self, who, item, price, units):
        player, item = pick(self.players, who), pick(self.items, item)
        body = {"itemid": item, "value": price, "amount": units}
        self.ask(player, "/item/buyorder", body, self.model.bid, item, price, units)

    @when(Economy.bids)
    @rule(which=index, stranger=by_stranger)
    def cancel_bid(self, which, stranger):
        bid = pick(self.model.bids(), which)
        player, body = self.acting_for(bid.player, stranger), {"itemid": bid.item}
        self.ask(player, "/item/buyorder/remove", body, self.model.cancel_bid, bid.item)

    @when(Economy.listings)
    @rule(which=index, who=index, percent=st.sampled_from([0, 50, 90, 100, 110]))
    def offer(self, which, who, percent):
        listing = pick(self.model.listings(), which)
        price, stack = listing.price * percent // 100, listing.stack
        body = {"id": stack.real_id, "price": price}
        self.ask(pick(self.players, who), "/offers/create", body, self.model.offer, stack, price)

    @when(lambda model: model.offers)
    @rule(which=index, stranger=by_stranger)
    def accept(self, which, stranger):
        self.answer_offer(which, stranger, "accept")

    @when(lambda model: model.offers)
    @rule(which=index, stranger=by_stranger, verb=st.sampled_from(["decline", "remove"]))
    def decline_or_remove(self, which, stranger, verb):
        self.answer_offer(which, stranger, verb)

    @when(lambda model: model.now < LONGEST_RUN_SECONDS and model.now % 3 == 0)
    @rule()
    def wait(self):
        """Nobody reads meanwhile, so the next step meets offers that are due but not swept."""
        self.pass_time(OFFER_TTL // 2 + 1)
        self.has_waited = True

    # Support

    @rule(who=index, change=st.sampled_from([-900, -300, 150, 1000]))
    def adjust(self, who, change):
        player = pick(self.players, who)
        reply = self.at_desk(f"actions/adjust/{player}/", amount=f"{change / 100:.2f}", currency=1)
        self.expect(reply, self.model.adjust, player, change)

    @when(Economy.standing_sales)
    @rule(which=index)
    def roll_back(self, which):
        sale = pick(self.model.standing_sales(), which)
        real_sales = Sale.objects.filter(itemdef__in=self.items).order_by("pk")
        path = f"postings/{real_sales[self.model.sales.index(sale)].pk}/rollback/"
        if self.model.chain_of(sale):
            self.expect(self.at_desk(path), self.model.roll_back, sale)
        elif sale.bought.lost_units:
            self.expect(self.at_desk(f"{path}?way=seller"), self.model.roll_back_one_sided, sale)

    @precondition(lambda machine: machine.model.frozen or machine.model.now % 4 == 0)
    @rule(who=index)
    def freeze_or_unfreeze(self, who):
        player = next(iter(self.model.frozen), pick(self.players, who))
        verb = "unfreeze" if player in self.model.frozen else "freeze"
        self.expect(self.at_desk(f"actions/{verb}/{player}/"), getattr(self.model, verb), player)
        if verb == "unfreeze":
            self.tokens[player] = self.log_in(player)

    @invariant()
    def agree(self):
        if self.has_waited:
            self.has_waited = False
            return
        self.pass_time(1)
        self.model.close_invalid_offers()
        for player in self.players:
            comparisons.holdings(self.doors, self.model, player)
        for player in set(self.players) - self.model.frozen:
            read = partial(self.doors.read, self.tokens[player])
            comparisons.balance_and_offers(read, self.model, player)
            if self.model.now % 5 == 0:  # a difference in these would last
                comparisons.orders(read, self.model, player)
                comparisons.histories(read, self.model, player)

    def pass_time(self, seconds):
        self.model.now += seconds
        self._pinned_time.close()
        now = self._started_at + timedelta(seconds=self.model.now)
        self._pinned_time.enter_context(clock.at(now))

    def log_in(self, player):
        return self.doors.log_in(api_keys.issue_key(steamid=player))

    def stack(self, which, stranger):
        """Mostly one that is held, and its holder; now and then one that is gone, or another's."""
        owned = [each for each in self.model.stacks if each.owner != ESCROW and each.real_id]
        held = [each for each in owned if each.quantity]
        stack = pick(held if held and which % 10 else owned, which // 10)
        return self.acting_for(stack.owner, stranger), stack

    def acting_for(self, player, stranger):
        return self.players[self.players.index(player) - 1] if stranger else player

    def answer_offer(self, which, stranger, verb):
        open_offers = [each for each in self.model.offers if each.status == ACTIVE]
        offer = pick(open_offers or self.model.offers, which)
        party = offer.buyer if verb == "remove" else offer.listing.player
        player, body = self.acting_for(party, stranger), {"id": offer.real_id}
        self.ask(player, f"/offers/{verb}", body, getattr(self.model, verb), offer)

    def call_steam(self, method, player, stack, units, action):
        arguments = method, player, stack.real_id, next(_numbers)
        call = partial(self.doors.trade, *arguments, amount=units, action=action)
        reply = call()
        # Only these answers are final. A refused delivery may be tried again.
        if reply["success"] or reply.get("should_retry") == 0:
            self.steam_calls.append((call, reply))
        return reply

    def ask(self, player, path, body, act, *arguments):
        reply = self.doors.write(self.tokens[player], path, **body)
        if player in self.model.frozen:
            assert not reply["success"]
        else:
            self.expect(reply, act, player, *arguments)

    def at_desk(self, path, **typed):
        form = self.doors.open_form(f"/admin/{path}")
        return {"success": self.doors.send_form(form, reason="Drill", **typed)}

    def expect(self, reply, act, *arguments):
        """The product must have done it exactly when the model can."""
        try:
            result = act(*arguments)
        except Refused:
            assert not reply["success"], f"The model refuses to {act.__name__}"
            return None
        assert reply["success"], reply
        self.outcomes[act.__name__] += 1
        return result
