from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.catalog.models import TagLabel
from marketplace.site.templatetags.site_tags import percent
from offers import haggling, listings
from tests.support import make
from tests.support.make import ALICE, BOB, HAT


def test_a_crate_shows_its_odds_wherever_it_is_met(alice):
    make.itemdef(1, name="Sabre")
    make.itemdef(2, name="Unreleased", hidden=True)
    make.itemdef(3, type="bundle", bundle="3x0")
    make.itemdef(4, type="generator", bundle="1x6;2;3")
    make.itemdef(HAT, container_contents_generator=4, price="1;USD99")
    make.itemdef(5, container_contents_generator=4, hidden=True)
    make.itemdef(6, container_contents_generator=99)
    make.asset(ALICE)

    for path in f"/market/{HAT}", f"/crates/{HAT}/":
        page = alice.open(path)
        assert "Sabre 75% An item that is kept secret 12.50% Nothing 12.50%" in page
        assert "Unreleased" not in page.html
    for path in "/store/", "/my/inventory/":
        assert f'href="/crates/{HAT}/"' in alice.open(path).html
    assert "cannot be opened" in alice.open("/crates/6/")
    for itemdefid in 1, 5, 10**30:
        alice.open(f"/crates/{itemdefid}/", 404)


def test_a_chance_never_rounds_to_never_or_always():
    assert [percent(each) for each in (1, 0.000001, 0.999999)] == ["100%", "0.00010%", "99.99990%"]


def test_accessories_and_labels_show_on_each_copy_at_no_cost_per_row(alice, bob):
    make.itemdef(accessory_tag="badge", tags="pool:b7")
    TagLabel.objects.create(tag="pool", names={}, hidden=True, position=0)
    TagLabel.objects.create(tag="fx:f1", names={"name": "Sparks"}, hidden=False, position=1)

    def offer_on_a_copy(badge):
        make.itemdef(badge, name="Counter", icon_url="/c.png", accessory_description="Won %wins%")
        tags = [f"badge:{badge}", "fx:f1", "pool:b8"]
        copy = make.asset(ALICE, tags=tags, properties={"wins": "<i>7"})
        listings.list_assets(seller=ALICE, asset_ids=[copy.pk], price=1000)
        haggling.make_offer(buyer=BOB, asset_id=copy.pk, price=900)

    def count_queries(path):
        with CaptureQueriesContext(connection) as queries:
            page = alice.open(path)
        assert "Fx: Sparks Counter Won <i>7" in page and 'src="/c.png"' in page.html
        copies = page.text.replace("Badge Any Counter", "")  # a menu that filters by accessory
        assert all(raw not in copies for raw in ("Badge", "Pool", "Wins"))
        return len(queries)

    paths = f"/market/{HAT}", "/my/inventory/", "/my/offers/"
    offer_on_a_copy(131)
    with_one = list(map(count_queries, paths))
    offer_on_a_copy(132)
    assert list(map(count_queries, paths)) == with_one
