import pytest
from django.templatetags.static import static

from tests.support import make
from tests.support.make import ALICE, BOB


def names(page):
    return [card.itemdef.name for card in page.response.context["cards"].rows]


@pytest.fixture
def stalls():
    make.itemdef(1, name="Red Hat", tags="rarity:rare;type:hat", name_color="3F82E0")
    make.itemdef(2, name="Blue Hat", tags="rarity:common;type:hat", icon_url="/hat.png")
    make.itemdef(3, name="Axe", tags="rarity:rare;type:weapon", icon_url="javascript:x")
    make.itemdef(4, name="Secret", hidden=True)
    make.listed(ALICE, 125_000, 1, quantity=3)
    make.listed(ALICE, 250, 2)


def test_a_card_has_art_colour_price_and_number(stranger, stalls):
    page = stranger.open("/")
    assert "Red Hat From $1,250.00 3 for sale" in page
    assert "Axe None for sale" in page
    assert page.values("svg", "color") == ["#8a94a3", "#3F82E0", "#8a94a3"]
    assert page.values("img", "src") == [static("site/logo.svg"), "/hat.png"]
    assert page.values("span", "class").count("no-icon") == 2


def test_the_address_holds_the_search(stranger, stalls):
    for query, expected in {
        "q=hat+red": ["Red Hat"],
        "q=%25": [],
        "tag=rarity:rare": ["Red Hat", "Axe"],
        "tag=rarity:rare&tag=rarity:common&tag=type:hat": ["Blue Hat", "Red Hat"],
        "min=2,51": ["Red Hat"],
        "max=$2.5": ["Blue Hat"],
        "for-sale=1&sort=dearest": ["Red Hat", "Blue Hat"],
        "sort=name": ["Axe", "Blue Hat", "Red Hat"],
    }.items():
        assert names(stranger.open(f"/?{query}")) == expected, query


def test_an_ambiguous_bound_is_named_and_left_out(stranger, stalls):
    page = stranger.open("/", max="1,250")
    assert "1,250 can be read in two ways" in page
    assert len(names(page)) == 3


def test_each_filter_can_be_taken_off_and_blanks_stay_out_of_the_address(stranger, stalls):
    page = stranger.open("/?q=hat&tag=type:hat&min=&max=5&sort=for-sale")
    assert page.response["HX-Replace-Url"] == "/?q=hat&tag=type%3Ahat&max=5"
    assert {"/?q=hat&max=5", "/?q=hat&tag=type%3Ahat"} <= set(page.values("a", "href"))


def test_paging_keeps_the_search(stranger):
    for number in range(1, 26):
        make.itemdef(number, name=f"Hat {number:02}")
    assert "?q=hat&page=2" in stranger.open("/", q="hat").values("a", "href")
    last = stranger.open("/", q="hat", page=2)
    assert (names(last), last.values("a", "rel")) == (["Hat 25"], ["prev"])


def test_the_latest_sales_leave_out_what_is_hidden_or_reversed(stranger, stalls):
    make.money(BOB, 1000)
    make.itemdef(4)
    sales = [make.sale(ALICE, BOB, make.asset(ALICE, n).pk, price=n) for n in (1, 2, 3, 4)]
    make.rolled_back(sales[1].sale_id)
    make.itemdef(4, hidden=True)
    assert [each.price for each in stranger.open("/").response.context["latest_sales"]] == [3, 1]
