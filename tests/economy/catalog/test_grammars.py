"""Examples pin each grammar's meaning; seeded properties cover the rest of its text."""

from datetime import UTC, datetime

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from economy.catalog import grammars
from economy.catalog.grammars import Material, Part, PriceList, PromoRule, Sale, TagValue
from economy.steam import currencies

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

itemdefids = st.integers(0, grammars.MAX_ITEMDEFID)
counts = st.integers(1, grammars.MAX_COUNT)
words = st.text("abxX19_-/ äж中", min_size=1, max_size=8).map(str.strip).filter(bool)
tags = st.builds("{}:{}".format, words, words)
instants = st.datetimes(timezones=st.just(UTC)).map(lambda each: each.replace(microsecond=0))
amounts = st.one_of(
    st.dictionaries(st.sampled_from(sorted(currencies.BY_CODE)), counts, min_size=1, max_size=3),
    st.fixed_dictionaries({"VLV": st.sampled_from(sorted(grammars.VALVE_TIERS))}),
)
sales = st.builds(lambda a, b, cut: Sale(*sorted((a, b)), cut), instants, instants, amounts)
materials = st.one_of(
    st.builds(Material, itemdefids, st.none(), counts), st.builds(Material, st.none(), tags, counts)
)
promo_rules = st.one_of(
    st.just(PromoRule("manual")),
    counts.map(lambda appid: PromoRule("owns", appid)),
    words.map(lambda name: PromoRule("ach", achievement=name)),
    st.builds(lambda appid, minutes: PromoRule("played", appid, minutes=minutes), counts, counts),
)


def few(elements, least=0):
    return st.lists(elements, min_size=least, max_size=4)


GRAMMARS = {
    "list": (grammars.format_list, few(words)),
    "ids": (grammars.format_list, few(itemdefids)),
    "tags": (grammars.format_list, few(tags)),
    "bundle": (grammars.format_bundle, few(st.builds(Part, itemdefids, counts))),
    "tag_values": (grammars.format_tag_values, few(st.builds(TagValue, words, counts))),
    "exchange": (grammars.format_exchange, few(few(materials, least=1))),
    "promo": (grammars.format_promo, few(promo_rules)),
    "price": (grammars.format_price, st.builds(PriceList, amounts, few(sales).map(tuple))),
    "instant": (grammars.format_instant, instants),
}
# Text made of the grammars' own pieces gets much further into a parser than noise does.
PIECES = [
    *";,:*x/- \n\x00\x1c²٣",
    *("0", "1", "7", "1;", "9" * 30, "USD", "VLV", "owns", "ach", "played", "manual"),
    *("20270110T000000Z", "20271310T000000Z", "\ud800"),
]
texts = st.text() | st.lists(st.sampled_from(PIECES), max_size=10).map("".join)


def parse(name, text):
    return getattr(grammars, f"parse_{name}")(text)


@pytest.mark.parametrize("name", GRAMMARS)
@seeded
@given(data=st.data())
def test_every_value_comes_back_from_its_text(name, data):
    format_, values = GRAMMARS[name]
    value = data.draw(values)
    assert parse(name, format_(value)) == value


@pytest.mark.parametrize("name", GRAMMARS)
@seeded
@given(text=texts)
@example(text="1" * 5000)
def test_any_text_gives_a_lasting_value_or_a_clear_error(name, text):
    try:
        value = parse(name, text)
    except grammars.GrammarError as error:
        assert str(error).startswith("expected ")
        assert str(error).isprintable()
        assert len(str(error)) < 800
    else:
        assert parse(name, GRAMMARS[name][0](value)) == value


def january(day):
    return datetime(2027, 1, day, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("bundle", " 7 X 2 ; 8 ;", [(7, 2), (8, 1)]),
        ("bundle", "", []),
        ("tags", "Slot: Left Hand;url:a:b;", ["Slot:Left Hand", "url:a:b"]),
        ("tag_values", "gold;iron:19", [("gold", 1), ("iron", 19)]),
        ("exchange", "7x2,8;box:x2*5", [[(7, None, 2), (8, None, 1)], [(None, "box:x2", 5)]]),
        ("promo", "played:20;ach:WIN", [("played", 20, "", 1), ("ach", 0, "WIN", 0)]),
        ("price", "1;USD250,eur080", ({"USD": 250, "EUR": 80}, ())),
        (
            "price",
            "1;VLV100;20270110T000000Z-20270103T000000ZVLV50",
            ({"VLV": 100}, ((january(3), january(10), {"VLV": 50}),)),
        ),
    ],
)
def test_text_means_what_valve_says(name, text, value):
    assert parse(name, text) == value


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("bundle", "7x-1", "a number after the x from 0"),
        ("bundle", "7,8", "an itemdefid"),
        ("bundle", "2147483648", "an itemdefid"),
        ("tags", "rare", "category:value"),
        ("tag_values", "gold:0.5", "a weight"),
        ("exchange", "7*2", "an itemdefid"),
        ("promo", "owned:10", "manual, owns:APPID"),
        ("price", "USD100,EUR080", "the version 1"),
        ("price", "99;USD", "the version 1"),
        ("price", "1;USD0.99", "whole hundredths"),
        ("price", "1;USD1,USD2", "one amount in USD"),
        ("price", "1;VLV130", "Valve's tiers"),
        ("price", "1;USD99;EUR89", "a sale"),
        ("instant", "20270230T000000Z", "a UTC time"),
    ],
)
def test_a_mistake_is_named(name, text, cause):
    with pytest.raises(grammars.GrammarError, match=cause):
        parse(name, text)
