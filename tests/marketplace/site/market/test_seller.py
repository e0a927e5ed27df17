from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT

PAGE = f"/market/sellers/{ALICE}"


def test_a_sellers_name_leads_to_all_that_they_sell(alice, stranger):
    for itemdefid, name, price in (HAT, "Zither", 100), (2, "Éclair", 300), (3, "eSports", 200):
        make.itemdef(itemdefid, name=name)
        make.listed(ALICE, price, itemdefid)
    make.listed(CAROL, 50)

    def items(**query):
        links = stranger.open(PAGE, **query).values("a", "href")
        return [int(each.split("?")[0].split("/")[2]) for each in links if "?seller=" in each]

    assert PAGE in stranger.open(f"/market/{HAT}").values("a", "href")
    assert "Alice" in stranger.open(PAGE)
    assert items() == [3, 2, HAT]
    assert items(sort="name") == [2, 3, HAT]
    assert items(sort="cheapest") == [HAT, 3, 2]
    assert items(q="eclair") == [2]


def test_its_queries_do_not_grow_with_the_listings(bob, django_assert_num_queries):
    for itemdefid in 1, 2, 3:
        make.listed(ALICE, 100, itemdefid, tags=["paint:red"])
        bob.open(PAGE)  # prepares its statements
        with django_assert_num_queries(8):
            bob.open(PAGE)


def test_a_player_who_sells_nothing_cannot_be_told_from_nobody(bob, stranger):
    pages = [stranger.open(f"/market/sellers/{each}", 404) for each in (BOB, CAROL, 10**30)]

    assert len({page.text for page in pages}) == 1
    assert "Nothing for sale" in pages[0]
