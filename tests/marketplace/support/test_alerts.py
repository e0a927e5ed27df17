"""A hat usually sells for $50."""

from datetime import timedelta

import pytest

from economy.base import clock
from economy.ledger.models import Case, Posting
from economy.players.models import Player
from marketplace.support import tasks
from marketplace.support.alerts import bursts, news, remedies
from offers.models import Sale
from offers.statistics import roll_ups
from tests.support import make, marks
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT
from tests.support.prices import establish, stranger, trade
from tests.support.staff import words

JUNK = 200


def ago(**span):
    return clock.at(clock.now() - timedelta(**span))


@pytest.fixture(autouse=True)
def _prices():
    with ago(days=40):
        establish(5000)


def alerts():
    """Sweeps, and gives every case's rule and player."""
    roll_ups.roll_up()
    tasks.raise_alerts()
    return [(each.details["rule"], each.player_id) for each in Case.objects.order_by("pk")]


def make_rich(*steamids):
    with ago(days=40):
        for steamid in steamids:
            make.money(steamid, 100_000)


def sell_hats(count, price, *, keeping=0):
    hats = [make.asset(ALICE).pk for _ in range(count + keeping)]
    make.money(BOB, price * count)
    return [make.sale(ALICE, BOB, hat, price) for hat in hats[:count]]


def test_a_burst_opens_one_case_that_grows_and_changes_nothing_else():
    sell_hats(2, 1, keeping=10)
    assert alerts() == []

    sell_hats(1, 1)
    postings = Posting.objects.count()
    assert alerts() == alerts() == [("burst", ALICE)]
    assert Posting.objects.count() == postings
    assert not Player.objects.exclude(frozen_at=None).exists()

    sell_hats(1, 1)
    assert alerts() == [("burst", ALICE)]
    case = Case.objects.get()
    assert (case.cents_at_stake, len(case.details["postings"])) == (4 * 4999, 4)


def test_what_a_closed_case_has_seen_opens_no_other_but_a_new_theft_does():
    sell_hats(3, 1, keeping=10)
    alerts()
    Case.objects.update(closed_at=clock.now())
    assert alerts() == [("burst", ALICE)]

    with ago(hours=-2):
        sell_hats(3, 1)
        assert alerts() == [("burst", ALICE)] * 2


def test_a_closed_case_does_not_hide_a_theft_that_goes_on_and_grows():
    sell_hats(3, 1, keeping=20)
    alerts()
    Case.objects.update(closed_at=clock.now())

    sell_hats(3, 1)
    assert alerts() == [("burst", ALICE)]
    sell_hats(1, 1)
    assert alerts() == alerts() == [("burst", ALICE)] * 2


def test_a_sweep_catches_up_on_a_day_but_no_further():
    with ago(hours=30):
        sell_hats(3, 1, keeping=10)
    assert alerts() == []

    with ago(hours=20):
        sell_hats(3, 1)
    trade(5000)

    assert alerts() == [("burst", ALICE)]


def test_a_sweep_does_not_read_again_what_has_settled(monkeypatch):
    with ago(minutes=5):
        trade(5000)
    alerts()
    read, after = [], news.after
    monkeypatch.setattr(news, "after", lambda *a, **k: read.append(after(*a, **k)))

    alerts()

    assert read == [None]


def test_a_rule_that_fails_stops_no_other(monkeypatch):
    monkeypatch.setattr(bursts, "FEWEST_SALES", None)
    sell_hats(3, 1)

    assert alerts() == [("drain", ALICE)]


@pytest.mark.parametrize(
    ("count", "price", "keeping", "is_alerted"),
    [(4, 5000, 3, True), (4, 5000, 4, False), (2, 5000, 0, False), (1, 2000, 0, True)],
)
def test_parting_with_most_of_an_accounts_worth(count, price, keeping, is_alerted):
    sell_hats(count, price, keeping=keeping)

    assert alerts() == [("drain", ALICE)] * is_alerted


@pytest.mark.parametrize(
    ("item", "price", "is_alerted"), [(JUNK, 3000, True), (JUNK, 3001, False), (HAT, 3000, False)]
)
def test_bad_trades_in_two_items_add_up_over_days(item, price, is_alerted):
    make_rich(ALICE)
    with ago(days=40):
        establish(5000, JUNK)
    with ago(days=2):
        trade(2000, seller=ALICE)

    trade(price, seller=ALICE, itemdefid=item)

    assert alerts() == [("drain", ALICE)] * is_alerted


def test_sinking_a_price_first_does_not_hide_a_drain():
    establish(2)

    sell_hats(1, 2)

    assert ("drain", ALICE) in alerts()


def test_sending_everything_through_steam():
    for _ in range(3):
        make.escrowed(make.asset(ALICE).pk)

    assert alerts() == [("drain", ALICE)]


def test_an_account_emptied_of_its_items_or_its_credit_however_much_it_has_of_the_other():
    make_rich(ALICE)
    for _ in range(3):
        make.escrowed(make.asset(ALICE).pk)
    make.asset(CAROL, quantity=20)
    trade(6000, buyer=CAROL, itemdefid=JUNK)

    assert set(alerts()) == {("drain", ALICE), ("drain", CAROL)}


def test_a_wallet_spent_on_junk_is_parted_with_but_one_spent_on_hats_is_not():
    trade(5000, buyer=CAROL, amount=3)
    trade(15_000, buyer=ALICE, itemdefid=JUNK)

    assert alerts() == [("drain", ALICE)]
    assert Case.objects.get().cents_at_stake == 15_000


@pytest.mark.parametrize(("price", "is_alerted"), [(8333, False), (8334, True)])
def test_a_wallet_spent_a_little_over_the_usual_price_is_not_drained(price, is_alerted):
    trade(price, buyer=ALICE, amount=2)

    assert alerts() == [("drain", ALICE)] * is_alerted


def test_an_item_going_round_a_ring_but_not_one_that_is_bought_back_once():
    ring = [ALICE, BOB, CAROL]
    make_rich(*ring)
    hat = make.asset(ALICE).pk
    for step in range(6):
        hat = make.sale(ring[step % 3], ring[(step + 1) % 3], hat, 5000).asset_id
        assert alerts() == [("ring", ALICE)] * (step >= 4)

    assert Case.objects.get().cents_at_stake == 30_000


def test_marked_credit_gathering_but_not_a_top_up_or_a_share_of_honest_takings():
    def take_marked_credit(seller):
        stack = make.asset(seller, quantity=10).pk
        for _ in range(3):
            marks.give(buyer := stranger(), 5000, marks.in_hours(72))
            make.sale(seller, buyer, stack, 5000)

    make_rich(ALICE, CAROL, DAVE)
    marks.give(CAROL, 15_000, marks.in_hours(72))
    for _ in range(3):
        trade(100, seller=CAROL, itemdefid=JUNK)
    trade(2000, seller=DAVE)
    take_marked_credit(DAVE)
    take_marked_credit(ALICE)

    assert alerts() == [("gathering", ALICE)]
    assert Case.objects.get().cents_at_stake == 3 * 4750


@pytest.mark.parametrize(("hats", "is_alerted"), [(7, False), (8, True)])
def test_marked_credit_from_regular_players_must_reach_a_thousand_dollars(hats, is_alerted):
    with ago(days=40):
        stack = make.asset(ALICE, quantity=100).pk
    for buyer in BOB, CAROL, DAVE:
        with ago(days=40):
            make.asset(buyer, JUNK)
        marks.give(buyer, 5000 * hats, marks.in_hours(72))
        make.sale(ALICE, buyer, stack, 5000, hats)

    assert (("gathering", ALICE) in alerts()) == is_alerted


def test_minting_far_faster_than_usual_leads_to_the_pause_and_the_recall(supervisor, agent):
    for days in 3, 4, 5:
        with ago(days=days):
            make.asset(BOB, quantity=40)
    make.asset(BOB, quantity=150)
    assert alerts() == []

    make.asset(BOB, quantity=150)

    assert alerts() == alerts() == [("minting", None)]
    case = Case.objects.get()
    page = supervisor.read(f"/admin/cases/{case.pk}/")
    assert "300 of Hat 100 were minted in a day, where a busy day has 40" in page
    assert all(f"Grant #{pk}" in page for pk in case.details["postings"])
    assert len(case.details["postings"]) == 2
    pausing, recalling, by_day = (each.url for each in remedies.of(case))
    assert "100 is Hat 100" in supervisor.read(pausing)
    choice = supervisor.get(recalling).context["form"].initial
    assert (choice["itemdefids"], choice["sources"]) == ("100", ["grant"])
    assert choice["made_from"] == f"{clock.now():%Y-%m-%d}T00:00"
    for_agent = agent.get(f"/admin/cases/{case.pk}/")
    assert [each.url for each in for_agent.context["remedies"]] == [by_day]


def test_an_agent_goes_from_the_alert_to_the_thiefs_trades_alone(agent):
    with ago(hours=3):
        sell_hats(1, 5000)
    stolen = [each.sale_id for each in sell_hats(3, 1, keeping=10)]
    alerts()
    case = Case.objects.get()

    page = agent.get(f"/admin/cases/{case.pk}/")

    assert "3 unusual sales in an hour cost this account $149.97" in words(page)
    assert all(f"Sale #{pk}" in words(page) for pk in stolen)
    unwinding, freezing = (each.url for each in page.context["remedies"])
    trades = agent.get(unwinding)
    assert [each.sale.pk for each in trades.context["trades"]] == stolen
    assert words(trades).count("Far too low") == Sale.objects.filter(is_unusual=True).count() == 3
    assert agent.get(freezing).status_code == 200
