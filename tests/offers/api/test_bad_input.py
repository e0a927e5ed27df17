"""Bad input gets the envelope and changes nothing."""

import json

import pytest

from economy.base import wire
from economy.ledger.models import Posting
from offers import buy_orders
from offers.api import fields
from offers.api.urls import ROUTES
from offers.models import BuyOrder, Listing, Offer
from tests.support import make
from tests.support.bots import content, refusal
from tests.support.make import ALICE, BOB, HAT

# As JSON text, since some of them no encoder would write.
NEVER_A_NUMBER = (
    *("-1", "1.5", "1.0", "true", "null", "NaN", "1e309", str(2**64), "[]", '{"a": 1}'),
    *('""', '"-1"', '"1.5"', '"1e3"', '"٣"', r'"1\u0000"', r'"\ud800"', f'"{"9" * 5000}"'),
)


def state():
    tables = Posting, Listing, Offer, BuyOrder
    return [list(table.objects.order_by("pk").values()) for table in tables]


def send(bot, path, body):
    return bot.client.post(path, body, content_type="application/json")


@pytest.fixture
def sound_requests(alice, bob):
    """A request to each POST that would succeed, in this order."""
    stack, other = make.listed(ALICE, quantity=9), make.listed(ALICE)
    make.itemdef(7)
    offers = [make.offer(buyer, stack, price=0).pk for buyer in (BOB, 1, 2)]
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=5, quantity=1)
    return [
        (bob, "/offers/create", {"id": other.pk, "price": 900}),
        (bob, "/offers/remove", {"id": offers[0]}),
        (alice, "/offers/accept", {"id": offers[1]}),
        (alice, "/offers/decline", {"id": offers[2]}),
        (bob, "/item/buy", {"id": stack.pk, "price": 1000, "amount": 1}),
        (alice, "/inventory/price", {"ids": stack.pk, "price": 1000, "amount": 1}),
        (alice, "/inventory/unlist", {"ids": stack.pk}),
        (bob, "/item/buyorder", {"itemid": 7, "value": 5, "amount": 1}),
        (bob, "/item/buyorder/update", {"itemid": HAT, "value": 6, "amount": 1}),
        (bob, "/item/buyorder/remove", {"itemid": HAT}),
    ]


def test_no_parameter_takes_what_is_not_a_whole_number_in_range(sound_requests):
    before = state()

    for bot, path, body in sound_requests:
        for name in body:
            bad = {*NEVER_A_NUMBER, str(2**64 - 1), str(2**63 - 1)}
            if name in ("price", "value", "amount"):
                bad |= {"0", "5000001"}
            if (path, name) == ("/offers/create", "price"):
                bad.remove("0")
            if name == "amount" and "buyorder" not in path:
                bad -= {"null", '""'}  # it is optional
            for text in bad:
                refusal(send(bot, path, json.dumps(body | {name: "?"}).replace('"?"', text)))

    assert state() == before
    for bot, path, body in sound_requests:
        bot.do(path, **body)


@pytest.mark.parametrize("price", [-1, 1.5, True, "1.5", " 1", "abc", [1], 1e30])
def test_any_other_price_of_an_offer_is_invalid(bob, price):
    response = bob.post("/offers/create", id=make.listed(ALICE).pk, price=price)

    assert refusal(response) == "Invalid price"


def test_a_broken_body_is_refused_by_every_post(alice):
    bodies = b"{", b'{"id": 1,}', b"[1]", b"null", b"\xff\xfe", b"\0", b'{"a":' * 5000, b"id=%ff"
    for route in ROUTES:
        if route.method == "post":
            # What does not open with a brace is a form, of which a route may need nothing.
            for body in (each for each in bodies if route.fields or each.startswith(b"{")):
                refusal(send(alice, route.name, body))
            broken = "multipart/form-data; boundary="
            refusal(alice.client.generic("POST", route.name, b"--", broken))


def test_a_malformed_query_is_refused_by_every_get(alice):
    make.itemdef()
    for route in ROUTES:
        in_query = [each for each in route.fields.values() if each.name not in "".join(route.paths)]
        for field in in_query if route.method == "get" else ():
            for value in "%00", "%ff", "9" * 300, f"1&{field.name}=-1":
                refusal(alice.client.get(f"{route.name.format(item=HAT)}?{field.name}={value}"))


def test_a_malformed_path_names_nothing(alice):
    for route in ROUTES:
        for path in (each for each in route.paths if "{" in each):
            for value in "%00", "-1", "hat", "9" * 18, "9" * 300:
                refusal(alice.client.get(path.format(item=value, backpackid=value, userid=value)))


def test_a_body_may_be_as_large_and_as_deep_as_stated(alice):
    start = f'{{"ids": "{make.asset(ALICE).pk}", "more": '

    def unlist(more):
        return send(alice, "/inventory/unlist", f"{start}{more}}}")

    room = wire.MAX_BODY_BYTES - len(start) - len('""}')
    content(unlist(f'"{"x" * room}"'))
    assert unlist(f'"{"x" * (room + 1)}"')["X-Error-Code"] == "request_too_large"
    depth = fields.MOST_NESTING
    content(unlist("[" * (depth - 1) + "]" * (depth - 1)))
    assert refusal(unlist("[" * depth + "]" * depth)) == "JSON can be nested at most 8 levels deep"
