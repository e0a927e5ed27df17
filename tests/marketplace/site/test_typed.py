import pytest

from economy.base.money import format_cents
from marketplace.site import typed
from marketplace.site.templatetags.site_items import typed_money
from offers.errors import InvalidPrice
from offers.pricing import HIGHEST_PRICE


def test_prices_are_read_as_people_type_them():
    meanings = {
        **{"12": 1200, "12.5": 1250, "12,50": 1250, "12,5": 1250, "12.": 1200, ".5": 50},
        **{"$1,250.00": 125_000, "1.250,00": 125_000, "1 250": 125_000, "1'250.5": 125_050},
        **{"1\u202f250,00 $": 125_000, " $ 0.07 ": 7, "0.29": 29, "50000": 5_000_000},
    }
    assert {text: typed.parse_price(text) for text in meanings} == meanings


def test_a_price_that_the_site_wrote_is_read_back():
    for cents in (*range(1, HIGHEST_PRICE, 4999), 100_000, HIGHEST_PRICE):
        assert typed.parse_price(format_cents(cents)) == cents
        assert typed.parse_price(typed_money(cents)) == cents


@pytest.mark.parametrize("text", ["1,250", "1.250", "$1,250"])
def test_an_ambiguous_price_is_never_guessed(text):
    with pytest.raises(InvalidPrice, match=r"two ways\. Type 1250 or 1\.25$"):
        typed.parse_price(text)


def test_anything_else_is_refused():
    for text in (
        *("", ".", "$", "0", "0.00", "-1", "+1", "1e3", "NaN", "inf", "true", "0x10", "1_0"),
        *("0.125", "1250,000", "12,34,56", "1,250,00", "1.250.00", "1,25.00", "12 50", "€5"),
        *("50000.01", "1,000,000", "9" * 5000, "١٢", "1\x00", "1\ud800"),
    ):
        with pytest.raises(InvalidPrice):
            typed.parse_price(text)


def test_an_offer_may_be_of_nothing():
    assert typed.parse_price("0", least=0) == 0
