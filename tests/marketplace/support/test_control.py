"""Each role against each action, by POSTs that skip the pages; and what nobody can change."""

from datetime import timedelta
from typing import NamedTuple

import pytest
from django.contrib.auth.models import User
from django.db import DatabaseError, transaction
from django.db.models import ProtectedError
from django.test import Client

from economy.base import clock
from economy.catalog import importing
from economy.ledger import cases, freezes, rollback
from economy.ledger.models import Case, Posting
from economy.ledger.rollback import Step
from economy.pauses import service as pauses
from marketplace.recalls import batches
from marketplace.recalls import service as recalls
from marketplace.reports import opening
from marketplace.reports.messages import Author
from marketplace.reports.models import Message
from marketplace.support import desk
from marketplace.support.actions import ACTIONS
from marketplace.support.actions.accounts import AdjustBalance
from marketplace.support.actions.catalog import token_of
from marketplace.support.models import ApprovalRequest, CatalogUpload, LogEntry
from marketplace.support.site import site
from marketplace.webhooks import addresses, outbox
from marketplace.webhooks.models import Delivery
from tests.support import make, store
from tests.support.environment import UNREACHABLE_URL
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT
from tests.support.staff import PASSWORD, Staff, account

RANKS = ["no role", "viewer", "agent", "supervisor", "superuser"]
FILE = b'[{"itemdefid": 900, "type": "item", "name": "Scarf"}]'


class Attempt(NamedTuple):
    least_role: str
    path: str
    fields: dict
    mints: bool = False


def act(least_role, name, pk, *, mints=False, **fields):
    return Attempt(least_role, f"actions/{name}/{pk}/", fields, mints)


def sold(*, is_consumed=False):
    """Return the step that reverses a new sale, and the token of its preview."""
    make.money(BOB, 1000)
    sale = make.sale(ALICE, BOB, make.asset(ALICE).pk)
    if is_consumed:
        make.consumed(sale.asset_id)
    step = Step(sale.sale_id, one_sided=is_consumed)
    return step, {"token": rollback.preview([step]).token}


def case_page(topic, **details):
    case = cases.open_case(topic=topic, key="1", steamid=ALICE, summary="Look", **details)
    return f"cases/{case.pk}/"


def request_page(asker, key):
    credit = AdjustBalance(steamid=ALICE, amount=1, currency=1)
    return f"requests/{desk.submit(credit, staff=asker, reason='why', key=key).entry.request_id}/"


def previewed_recall(itemdefid):
    make.asset(BOB, itemdefid)
    now, hour = clock.now(), timedelta(hours=1)
    recall = recalls.propose(
        itemdefids=[itemdefid], sources=["grant"], made_from=now - hour, made_until=now + hour
    )
    batches.advance(recall.pk, seconds=60)
    return recall.pk


def attempts(steam):
    """Each is set up just before it is made, so that it would work for someone allowed."""
    colleague = account("agent", "colleague")
    store.stock_shelves()
    credit = make.money(DAVE, 500)
    make.money(DAVE, -500)
    make.rolled_back(credit)
    make.money(ALICE, 500)
    freezes.freeze(steamid=CAROL, actor=make.AGENT)
    money = {"amount": "1", "currency": 1}

    yield act("agent", "note", ALICE)
    yield act("agent", "freeze", DAVE)
    yield act("agent", "unfreeze", CAROL)
    yield act("agent", "adjust", ALICE, amount="-1", currency=1)
    yield act("agent", "adjust", ALICE, mints=True, **money)
    yield act("agent", "forgive", DAVE, mints=True, **money)
    yield act("agent", "grant", ALICE, mints=True, itemdefid=HAT, quantity=1)
    yield act("agent", "remove", make.asset(ALICE).pk, quantity=1)
    yield act("agent", "erase", CAROL, mints=True, is_owner_confirmed="on")
    yield act("agent", "bar", HAT)
    yield act("agent", "allow", HAT)
    yield act("agent", "refund", store.bought(steam, BOB, HAT).pk)
    yield act("agent", "take_back", store.bought(steam, BOB, HAT).pk)
    for mints in False, True:
        step, token = sold(is_consumed=mints)
        yield Attempt("agent", f"postings/{step.posting_id}/rollback/", token, mints)
        step, token = sold(is_consumed=mints)
        unwind = f"players/{ALICE}/hijack/unwind/?sale={step.posting_id}"
        yield Attempt("agent", unwind, token, mints)
    yield Attempt("agent", case_page(Case.Topic.PLAYER_REPORT), {"close": ""})
    reported = opening.report_problem(Author(ALICE), text="Help")
    read = {"last_read": Message.objects.get().pk}
    for name in "take_case", "hand_back_case", "case_note":
        yield act("agent", name, reported)
    yield act("agent", "reply", reported, **read)
    yield Attempt("agent", f"cases/{reported}/", read | {"close": ""})

    step, token = sold(is_consumed=True)
    from_steam = case_page(Case.Topic.STEAM_SUPPORT_REQUEST, actorid=1, steps=[step])
    yield Attempt("supervisor", from_steam, token | {"approve": ""})
    for decision in "approve", "reject":
        yield Attempt("supervisor", request_page(colleague, decision), {decision: ""})
    kept = CatalogUpload.objects.create(staff=colleague, name="f", content=FILE, is_strict=False)
    report = importing.preview_import(FILE)
    previewed = {"token": token_of(report), "summary": report.summary}
    yield Attempt("supervisor", f"catalog/{kept.pk}/", previewed)

    yield Attempt("supervisor", f"recalls/{previewed_recall(901)}/", {})
    running = previewed_recall(902)
    with transaction.atomic():
        recalls.start(running, actor=make.AGENT, reason="why")
    yield Attempt("supervisor", f"recalls/{running}/", {"stop": ""})

    (pause,) = pauses.pause(what="steam", actor=make.AGENT, reason="why")
    yield Attempt("supervisor", "pauses/", {"resume": "", "pause": pause.pk})
    yield Attempt("supervisor", "pauses/", {"what": "steam"})

    outbox.collect()
    Delivery.objects.update(due_at=None)
    yield Attempt("agent", "webhooks/", {"all": "", "newest": Delivery.objects.latest("pk").pk})

    newcomer = {"username": "robin", "role": "agent", "password": PASSWORD}
    yield Attempt("superuser", "staff/add/", newcomer)
    yield act("superuser", "change_staff", colleague.pk, role="supervisor")
    yield act("superuser", "reset_sign_in", colleague.pk)


@pytest.mark.parametrize("role", RANKS)
def test_each_role_does_what_it_may_and_no_more(role, steam, settings):
    settings.WEBHOOK_URLS = addresses.parse([UNREACHABLE_URL])
    staff, rank = Staff(role), RANKS.index(role)

    for attempt in attempts(steam):
        postings, entries = Posting.objects.count(), LogEntry.objects.count()
        response = staff.send(f"/admin/{attempt.path}", **attempt.fields)

        logged = list(LogEntry.objects.order_by("pk")[entries:])
        has_posted = Posting.objects.count() > postings
        if rank < RANKS.index(attempt.least_role):
            assert (logged, has_posted) == ([], False), attempt
            assert response.status_code == 403 or response.url.startswith("/admin/login/")
        elif attempt.mints and role == "agent":
            assert ([each.outcome for each in logged], has_posted) == (["requested"], False), (
                attempt
            )
        else:
            assert logged[-1].outcome in ("done", "approved", "rejected"), attempt
            assert (logged[-1].staff, logged[-1].reason) == (staff.user, "ticket 7")

    if role == "superuser":
        assert set(LogEntry.objects.values_list("action", flat=True)) == set(ACTIONS)


def test_a_form_from_another_site_is_refused(agent, sale):
    strict = Client(enforce_csrf_checks=True)
    strict.cookies = agent.cookies

    response = strict.post(f"/admin/actions/freeze/{ALICE}/", {"reason": "why", "key": "1"})

    assert (response.status_code, LogEntry.objects.count()) == (403, 0)


def test_a_superuser_has_no_page_that_edits_or_deletes_a_row(sale):
    superuser = Staff("superuser")
    assert site._registry == {}

    for model in (
        "ledger/balance",
        "ledger/posting",
        "offers/offer",
        "support/logentry",
        "auth/user",
    ):
        for verb in "change", "delete":
            assert superuser.post(f"/admin/{model}/1/{verb}/", {"post": "yes"}).status_code == 404
    assert superuser.delete(f"/admin/postings/{sale.sale_id}/").status_code == 405


def test_the_database_keeps_the_log_and_the_requests_as_written(agent, supervisor, sale):
    page = request_page(agent.user, "key")
    requests = ApprovalRequest.objects.all()
    for tampering in (
        lambda: LogEntry.objects.update(reason="other"),
        LogEntry.objects.all().delete,
        lambda: requests.update(arguments={}),
        lambda: requests.update(is_approved=True, decided_by=agent.user),
    ):
        with pytest.raises(DatabaseError):
            tampering()

    supervisor.confirm(f"/admin/{page}", reject="")

    with pytest.raises(DatabaseError):
        requests.update(is_approved=True)
    with pytest.raises(ProtectedError):
        User.objects.all().delete()
