"""Alice finds the exploit. Bob and Carol are honest buyers."""

from datetime import timedelta

import pytest

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.inventory import exchanges
from economy.ledger import actors, locks, postings, rollback
from economy.ledger.models import Asset, Kind, Posting
from economy.ledger.rollback import recalls
from economy.players.models import Notification
from marketplace.recalls import batches, service
from marketplace.recalls.models import Recall, Share
from offers import buy_orders
from offers.models import Sale
from tests.support import make, races
from tests.support.asset_server import ROLLBACK, set_owned, set_unowned, trade
from tests.support.make import AGENT, ALICE, BOB, CAROL, DAVE, HAT
from tests.support.staff import Staff, words
from tests.support.store import later

START = 10_000
ORE, KEY = 200, 300
PLAYERS = ALICE, BOB, CAROL, DAVE


@pytest.fixture(autouse=True)
def _before_the_bug(settings):
    settings.STEAM_SETTLE_SECONDS = 0
    make.itemdef(HAT)
    with later(days=-2):
        for steamid in PLAYERS:
            make.money(steamid, START)


def honest(*arguments, **fields):
    with later(days=-2):
        return make.asset(*arguments, **fields)


def previewed(**choice):
    now = clock.now()
    window = {"made_from": now - timedelta(days=1), "made_until": now + timedelta(hours=1)}
    usual = {"itemdefids": [HAT], "sources": ["grant", "promo", "craft"], "worth": 500}
    recall = service.propose(**usual | window | choice)
    batches.advance(recall.pk, seconds=60)
    return recall


def start(recall):
    with locks.transaction():
        service.start(recall.pk, actor=AGENT, reason="dupe")


def finish(recall):
    start(recall)
    batches.advance(recall.pk, seconds=60)
    assert set(recall.shares.values_list("status", "problem")) <= {("done", "")}


def figures(recall):
    names = "made", "held", "sold", "in_escrow", "gone", "refunded", "charged"
    return [sum(getattr(share, name) for share in recall.shares.all()) for name in names]


def units(itemdefid=HAT):
    return [sum(n for pk, n in make.holdings(each) if pk == itemdefid) for each in PLAYERS]


def gains():
    return [make.wallet(each) - make.debt(each) - START for each in PLAYERS]


def merge(steamid, asset_id, into):
    one, other = Asset.objects.get(pk=asset_id), Asset.objects.get(pk=into)
    make.posting(Kind.MERGE, [steamid], lambda draft: draft.merge(one, other, one.quantity))


def test_units_are_taken_wherever_sales_took_them_and_the_rest_is_charged():
    honest(ALICE)
    duped = make.asset(ALICE, quantity=10)
    bought = make.sale(ALICE, BOB, duped.pk, price=400, amount=4)
    make.sale(BOB, CAROL, bought.asset_id, price=450, amount=3)
    make.consumed(duped.pk, 2)
    trade(ALICE, DAVE, duped.pk)
    listed = set_unowned(ALICE, duped.pk, 2, is_market=1)["new_assetid"]
    recall = previewed()
    expected = [10, 2, 4, 1, 3, 400 + 3 * 450, 3 * 500]
    assert (figures(recall), units()) == (expected, [3, 1, 3, 1])

    finish(recall)

    assert (units(), gains(), figures(recall)) == ([1, 0, 0, 1], [-1500, 0, 0, 0], expected)
    assert not Sale.objects.filter(reversal=None).exists()
    set_owned(ALICE, listed, 2, ROLLBACK)
    assert (units(), gains()) == ([1, 0, 0, 1], [-1500, 0, 0, 0])


def test_a_claimed_unit_that_goes_to_someone_else_is_charged():
    listed = set_unowned(ALICE, make.asset(ALICE, quantity=3).pk, amount=2)["new_assetid"]
    finish(previewed())

    set_owned(BOB, listed, amount=2)

    assert (units(), gains()) == ([0, 2, 0, 0], [-1000, 0, 0, 0])


def test_honest_units_that_were_sold_along_stay_sold_and_can_still_be_rolled_back():
    stack = honest(ALICE, quantity=7)
    merge(ALICE, make.asset(ALICE, quantity=3).pk, stack.pk)
    sale = make.sale(ALICE, BOB, stack.pk, price=100, amount=10)

    finish(previewed())

    assert (units(), gains()) == ([0, 7, 0, 0], [7 * 95, -700, 0, 0])
    assert Notification.objects.get(player=BOB, kind="sale_reversed").facts["quantity"] == 3
    assert "Roll back" in Staff("agent").read(f"/admin/players/{BOB}/")
    make.rolled_back(*rollback.plan(Posting.objects.get(pk=sale.sale_id)).steps)
    assert (units(), gains()) == ([7, 0, 0, 0], [0, 0, 0, 0])


def test_a_buyer_who_used_it_keeps_the_deal_and_the_exploiter_keeps_nothing():
    sale = make.sale(ALICE, BOB, make.asset(ALICE).pk, price=2000)
    make.consumed(sale.asset_id)

    finish(previewed())

    assert gains() == [1900 - 2000, -2000, 0, 0]


def test_a_reseller_keeps_their_buy_orders():
    bought = make.sale(ALICE, BOB, make.asset(ALICE).pk, price=1000)
    make.sale(BOB, CAROL, bought.asset_id, price=1000)
    make.itemdef(ORE)
    buy_orders.place(buyer=BOB, itemdefid=ORE, price=make.wallet(BOB), quantity=1)

    finish(previewed())

    assert buy_orders.find(BOB, ORE).quantity == 1


def test_a_player_who_is_left_out_loses_nothing():
    make.asset(BOB)
    make.sale(ALICE, BOB, make.asset(ALICE).pk, price=100)

    finish(previewed(left_out=[BOB]))

    assert (units(), gains()) == ([0, 2, 0, 0], [95 - 500, -100, 0, 0])


def test_only_what_was_chosen_and_previewed_is_taken():
    make.asset(ALICE), make.asset(ALICE, ORE)
    assert figures(previewed(sources=["promo", "craft"]))[0] == 0
    recall = previewed()
    make.asset(ALICE)
    assert service.has_more_been_made(recall)

    finish(recall)

    assert (units()[0], units(ORE)[0]) == (1, 1)


def test_each_unit_is_remedied_once_whoever_asks_first():
    first, second = make.asset(ALICE), make.asset(ALICE)
    make.consumed(first.pk), make.consumed(second.pk)
    one, other = previewed(), previewed()
    make.rolled_back(rollback.Step(first.posting_id, one_sided=True))
    start(one), start(other)

    races.race(*(lambda each=each: batches.advance(each.pk, seconds=60) for each in (one, other)))

    assert gains()[0] == -500
    with pytest.raises(postings.AlreadyRemedied):
        make.rolled_back(rollback.Step(second.posting_id, one_sided=True))


def craft(steamid, output, *materials):
    exchanges.exchange(
        steamid=steamid, materials=materials, output=output, actor=actors.GAME_SERVER
    )


@pytest.mark.parametrize("per_share", [100, 2])
def test_a_crafting_loop_unwinds_to_where_it_began(monkeypatch, per_share):
    monkeypatch.setattr(service, "POSTINGS_PER_SHARE", per_share)
    monkeypatch.setattr(batches, "POSTINGS_PER_BATCH", per_share)
    make.itemdef(ORE, auto_stack=True)
    make.itemdef(201, type="bundle", bundle=f"{ORE}x2", exchange=f"{ORE}x1")
    honest(ALICE, ORE)
    for _ in range(5):
        craft(ALICE, 201, (Asset.objects.held_by(ALICE).latest("pk").pk, 1))
    recall = previewed(itemdefids=[ORE], sources=["craft"])
    assert (units(ORE)[0], figures(recall)[-1]) == (6, 0)

    finish(recall)

    assert (units(ORE)[0], gains()[0]) == (1, 0)


@pytest.mark.parametrize(("recalled", "keys"), [([HAT, ORE], 1), ([HAT], 0)])
def test_a_craft_gives_its_materials_back_if_it_loses_all_its_products(recalled, keys):
    make.itemdef(ORE)
    make.itemdef(201, type="bundle", bundle=f"{HAT};{ORE}", exchange=str(KEY))
    craft(BOB, 201, (honest(BOB, KEY).pk, 1))

    finish(previewed(itemdefids=recalled))

    assert (units()[1], units(ORE)[1], units(KEY)[1]) == (0, 1 - keys, keys)


@pytest.mark.parametrize("kind", ["bundle", "generator", "playtimegenerator", "tag_generator"])
def test_what_nobody_can_hold_is_refused_rather_than_found_nowhere(kind):
    make.itemdef(201, type=kind, bundle=str(HAT))

    with pytest.raises(InvalidInput, match=f"is a {kind}. Name the items that it gives"):
        previewed(itemdefids=[201], sources=["drop"])


def test_credit_is_taken_back_as_debt_and_honest_sellers_keep_theirs():
    make.money(ALICE, 50_000)
    make.sale(BOB, ALICE, honest(BOB).pk, price=40_000)

    finish(previewed(itemdefids=[], currency=1))

    assert (make.debt(ALICE), gains()[1]) == (30_000, 38_000)


def test_it_stops_resumes_and_passes_over_a_share_that_fails(monkeypatch):
    monkeypatch.setattr(batches, "SHARES_PER_BATCH", 2)
    for steamid in PLAYERS:
        make.asset(steamid)
    recall, perform = previewed(), recalls.perform

    def failing_for_bob(mints, *arguments, **options):
        done = perform(mints, *arguments, **options)
        if mints.filter(target_player=BOB).exists():
            raise RuntimeError("the disk hiccupped")
        return done

    start(recall)
    batches.advance(recall.pk, seconds=0)
    with locks.transaction():
        service.stop(recall.pk)
    batches.advance_all(seconds=60)
    assert units() == [1, 1, 0, 0]

    start(recall)
    with monkeypatch.context() as patch:
        patch.setattr(recalls, "perform", failing_for_bob)
        batches.advance_all(seconds=60)
    assert units() == [0, 1, 0, 0]
    assert "the disk hiccupped" in Staff("agent").read(f"/admin/recalls/{recall.pk}/")

    finish(recall)
    assert units() == [0, 0, 0, 0]


def choice(**fields):
    now = clock.now()
    window = {"made_from": f"{now - timedelta(days=1):%FT%R}", "made_until": "2999-01-01T00:00"}
    return {"itemdefids": HAT, "sources": "grant", "worth": "1.50"} | window | fields


def test_a_supervisor_previews_leaves_a_player_out_and_confirms():
    supervisor = Staff("supervisor")
    make.consumed(make.asset(ALICE, quantity=3).pk)
    make.asset(BOB)
    first = supervisor.post("/admin/recalls/new/", choice()).url
    assert "Made for 2 players4" in supervisor.read(first)
    second = supervisor.post(first, {"again": "", "leave_out": BOB}).url
    assert "$1.50 charged" in supervisor.read(second)
    assert Staff("agent").send(second).status_code == 403

    supervisor.confirm(second)

    assert (units(), gains()) == ([0, 1, 0, 0], [-150, 0, 0, 0])
    assert "Done" in supervisor.read("/admin/recalls/")
    assert "is done" in words(supervisor.send(second))
    assert Notification.objects.get(kind="recalled").player_id == ALICE


def test_the_preview_warns_of_refunds_that_the_exploiter_cannot_repay():
    supervisor = Staff("supervisor")
    make.sale(ALICE, BOB, make.asset(ALICE).pk, 10_000)
    preview = f"/admin/recalls/{previewed().pk}/"
    assert "more than the first owners hold" not in supervisor.read(preview)

    # Bob is her second account. Of her $195, she passes all but $10 back to him.
    make.sale(BOB, ALICE, honest(BOB, ORE).pk, 18_500)

    assert "$90.00 more than the first owners hold" in supervisor.read(preview)


def test_a_preview_left_open_for_an_hour_does_nothing_and_is_pruned_in_time():
    make.asset(ALICE)
    supervisor = Staff("supervisor")
    send = supervisor.open_form(f"/admin/recalls/{previewed().pk}/")

    with later(hours=1):
        assert "too old" in words(send())
    with later(days=8):
        service.prune()

    assert (units()[0], Recall.objects.count(), Share.objects.count()) == (1, 0, 0)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"itemdefids": ""}, "either one currency"),
        ({"currency": 1}, "either one currency"),
        ({"itemdefids": "hat"}, "An itemdefid"),
        ({"itemdefids": "999"}, "999"),
        ({"made_from": "2998-01-01T00:00"}, "start in the past"),
        ({"left_out": "Marlow"}, "A Steam id must"),
    ],
)
def test_a_bad_choice_is_explained(fields, complaint):
    page = Staff("supervisor").post("/admin/recalls/new/", choice(**fields))

    assert complaint in words(page).partition("Pause the item first")[2]
    assert not Recall.objects.exists()
