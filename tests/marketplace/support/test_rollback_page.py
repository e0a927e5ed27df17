import pytest

from economy.ledger import rollback
from economy.ledger.models import Asset, Kind, Posting
from economy.players.models import Notification
from marketplace.support.models import ApprovalRequest, LogEntry
from offers import haggling, listings
from offers.models import Offer, Sale
from tests.support import make, races
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.staff import Staff, words


def page_of(posting_id):
    return f"/admin/postings/{posting_id}/rollback/"


def test_the_buyer_has_the_item_so_it_returns_for_the_full_price(agent):
    make.money(BOB, 1000)
    offer = make.offer(BOB, make.listed(ALICE, price=1200), price=1000)
    sale = haggling.accept_offer(seller=ALICE, offer_id=offer.pk)
    preview = agent.read(page_of(sale.sale_id))
    assert f"{ALICE} gets 1 × Hat 100." in preview
    assert f"{BOB} gets $10.00." in preview
    assert make.holdings(BOB) == [(HAT, 1)]

    agent.confirm(page_of(sale.sale_id), reason="stolen account")

    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 1)], [])
    assert (make.wallet(ALICE), make.wallet(BOB)) == (0, 1000)
    entry, reversal = LogEntry.objects.get(), Sale.objects.get().reversal
    assert (entry.staff, entry.reason, entry.player_id) == (agent.user, "stolen account", ALICE)
    assert entry.posting_ids == [reversal.pk]
    assert (reversal.door, reversal.actor, reversal.reason) == ("support", "agent", entry.reason)
    assert Offer.objects.get().status == Offer.Status.ACCEPTED
    assert Notification.objects.filter(kind="sale_reversed").count() == 2
    assert "already been reversed" in agent.read(page_of(sale.sale_id))


def test_spent_proceeds_become_the_debt_that_the_preview_names(agent, sale):
    make.money(ALICE, -600)
    assert f"{ALICE} is left with $6.00 of new debt." in agent.read(page_of(sale.sale_id))

    agent.confirm(page_of(sale.sale_id))

    assert (make.debt(ALICE), make.wallet(BOB)) == (600, 1000)


def test_a_resold_item_shows_its_chain_and_unwinds_it(agent, sale):
    make.money(CAROL, 2000)
    make.sale(BOB, CAROL, sale.asset_id, price=2000)
    assert f"{BOB} resold it to {CAROL} for $20.00" in agent.read(page_of(sale.sale_id))

    agent.confirm(page_of(sale.sale_id))

    assert [make.wallet(each) for each in (ALICE, BOB, CAROL)] == [0, 1000, 2000]
    assert (make.holdings(ALICE), make.holdings(CAROL)) == ([(HAT, 1)], [])


def test_a_resold_item_may_be_made_good_one_sided(supervisor, sale):
    make.money(CAROL, 2000)
    make.sale(BOB, CAROL, sale.asset_id, price=2000)

    supervisor.confirm(page_of(sale.sale_id) + "?way=seller")

    assert Asset.objects.held_by(ALICE).get().is_copy
    assert (make.wallet(ALICE), make.holdings(CAROL)) == (0, [(HAT, 1)])


@pytest.mark.parametrize("lose", [make.consumed, make.escrowed])
def test_an_item_out_of_reach_is_copied_once_a_supervisor_agrees(agent, supervisor, sale, lose):
    lose(sale.asset_id)
    in_escrow = list(Asset.objects.in_escrow())
    assert "newly minted, marked copy" in agent.read(page_of(sale.sale_id))

    agent.confirm(page_of(sale.sale_id))
    assert (make.holdings(ALICE), make.wallet(ALICE)) == ([], 950)
    supervisor.confirm(f"/admin/requests/{ApprovalRequest.objects.get().pk}/", approve="")

    assert Asset.objects.held_by(ALICE).get().is_copy
    assert (make.wallet(ALICE), make.wallet(BOB)) == (0, 0)
    assert list(Asset.objects.in_escrow()) == in_escrow
    assert Sale.objects.get().reversal.actor == "agent, approved by supervisor"


def test_a_buyer_who_is_the_victim_is_refunded_and_keeps_nothing(supervisor):
    make.money(BOB, 3000)
    sale = make.sale(ALICE, BOB, make.asset(ALICE, quantity=3).pk, amount=3)
    make.consumed(sale.asset_id)

    supervisor.confirm(page_of(sale.sale_id) + "?way=buyer")

    assert (make.wallet(ALICE), make.wallet(BOB)) == (0, 3000)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 2), (HAT, 1)], [])


def test_a_change_since_the_preview_does_nothing_and_shows_a_fresh_one(agent, sale):
    confirm = agent.open_form(page_of(sale.sale_id))
    make.money(CAROL, 2000)
    make.sale(BOB, CAROL, sale.asset_id, price=2000)

    page = words(confirm())

    assert "Something changed since the preview" in page
    assert f"{CAROL} gets $20.00." in page
    assert not Posting.objects.filter(kind=Kind.ROLLBACK).exists()
    assert not LogEntry.objects.exists()


def test_grants_and_adjustments_have_the_same_page(agent):
    stack, credit = make.asset(ALICE, quantity=3), make.money(ALICE, 500)
    make.consumed(stack.pk)

    agent.confirm(page_of(stack.posting_id))
    agent.confirm(page_of(credit))

    assert (make.holdings(ALICE), make.wallet(ALICE)) == ([], 0)


def test_other_postings_cannot_be_rolled_back(agent):
    consumption = make.consumed(make.asset(ALICE).pk)

    assert agent.get(page_of(consumption)).status_code == 400
    assert agent.get(page_of(2**64)).status_code == 404


def test_two_agents_confirming_at_once_reverse_and_log_it_once(agent, sale, monkeypatch):
    forms = [each.open_form(page_of(sale.sale_id)) for each in (agent, Staff("agent", "second"))]
    races.meet_before(monkeypatch, rollback, "perform", patience=5)

    responses = races.race(*forms)

    assert sorted(response.status_code for response in responses) == [200, 302]
    assert (make.wallet(BOB), LogEntry.objects.count()) == (1000, 1)


@pytest.mark.parametrize("delayed", ["perform", "buy"])
def test_a_rollback_racing_a_resale_lets_one_of_them_through(agent, sale, monkeypatch, delayed):
    make.money(CAROL, 2000)
    listings.list_assets(seller=BOB, asset_ids=[sale.asset_id], price=2000)
    confirm = agent.open_form(page_of(sale.sale_id))
    races.meet_before(
        monkeypatch, {"perform": rollback, "buy": listings}[delayed], delayed, patience=0.05
    )

    response, resale = races.race(
        confirm, lambda: listings.buy(buyer=CAROL, asset_id=sale.asset_id, price=2000)
    )

    is_reversed = response.status_code == 302
    assert bool(races.winners([resale])) != is_reversed
    assert make.holdings(ALICE if is_reversed else CAROL) == [(HAT, 1)]
    assert make.holdings(CAROL if is_reversed else ALICE) == []
    assert make.wallet(CAROL) == (2000 if is_reversed else 0)
