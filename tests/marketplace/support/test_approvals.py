import pytest

from economy.ledger import balances, cases
from economy.ledger.models import Asset, Case, Posting
from marketplace.support.models import ApprovalRequest, LogEntry
from tests.support import make, races
from tests.support.make import ALICE, BOB
from tests.support.staff import Staff, words


@pytest.fixture
def asked(agent):
    """The page of the agent's request to credit Alice five dollars."""
    make.money(ALICE, 100)
    agent.confirm(f"/admin/actions/adjust/{ALICE}/", amount="5", currency=1, reason="goodwill")
    return f"/admin/requests/{ApprovalRequest.objects.get().pk}/"


@pytest.fixture
def from_steam(sale):
    """The page of a one-sided rollback that Steam's support tool asked for."""
    make.consumed(sale.asset_id)
    case = cases.open_case(
        topic=Case.Topic.STEAM_SUPPORT_REQUEST,
        key="1",
        steamid=ALICE,
        summary="Roll back",
        actorid=42,
        steps=[[sale.sale_id, True, False]],
    )
    return f"/admin/cases/{case.pk}/"


def test_a_request_changes_nothing_until_it_is_approved(asked, supervisor):
    assert make.wallet(ALICE) == 100

    supervisor.confirm(asked, approve="", reason="agreed")

    assert make.wallet(ALICE) == 600
    posting = Posting.objects.latest("pk")
    assert (posting.actor, posting.reason) == ("agent, approved by supervisor", "goodwill")
    assert list(LogEntry.objects.order_by("pk").values_list("outcome", "reason")) == [
        ("requested", "goodwill"),
        ("approved", "agreed"),
    ]


def test_nobody_approves_their_own_request_even_once_promoted(asked, agent, supervisor):
    agent.user.groups.set(supervisor.user.groups.all())

    assert agent.send(asked, approve="").status_code == 403
    assert make.wallet(ALICE) == 100


def test_a_request_that_was_withdrawn_cannot_be_approved(asked, agent, supervisor):
    approve = supervisor.open_form(asked)
    agent.confirm(asked, reject="")

    assert "already been decided" in words(approve(approve=""))
    assert make.wallet(ALICE) == 100


def test_two_supervisors_approving_at_once_mint_once(asked, supervisor, monkeypatch):
    first, second = supervisor.open_form(asked), Staff("supervisor", "second").open_form(asked)
    races.meet_before(monkeypatch, balances, "adjust", patience=5)

    responses = races.race(lambda: first(approve=""), lambda: second(approve=""))

    assert sorted(response.status_code for response in responses) == [200, 302]
    assert make.wallet(ALICE) == 600


def test_what_could_never_be_done_is_not_requested(agent):
    make.money(ALICE, 100)

    agent.send(f"/admin/actions/forgive/{ALICE}/", amount="5", currency=1)

    assert not ApprovalRequest.objects.exists()


def test_a_supervisor_approves_what_steam_s_support_tool_asked_for(from_steam, supervisor):
    assert "newly minted, marked copy" in supervisor.read(from_steam)

    supervisor.confirm(from_steam, approve="")

    copy = Asset.objects.held_by(ALICE).get()
    assert copy.is_copy
    assert copy.posting.reason == "Asked for in Steam's support tool by 42. ticket 7"
    assert "Closed bysupervisor: ticket 7" in supervisor.read(from_steam)


def test_an_approval_does_only_what_its_preview_showed(from_steam, supervisor):
    approve = supervisor.open_form(from_steam)
    make.money(ALICE, -600)

    page = words(approve(approve=""))

    assert "Something changed since the preview" in page
    assert "$6.00 of new debt" in page
    assert (make.holdings(ALICE), Case.objects.get().closed_at) == ([], None)


def test_a_case_that_was_closed_is_not_acted_on(from_steam, supervisor):
    approve = supervisor.open_form(from_steam)
    supervisor.confirm(from_steam, close="")

    assert "already closed" in words(approve(approve=""))
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [])
