from datetime import timedelta
from io import StringIO

import pytest
from axes.models import AccessLog
from django.core.management import call_command
from django.db import DatabaseError, connection

from economy.base import clock
from economy.events import reading
from economy.ledger.models import AuditRun
from economy.players.models import Notification
from marketplace.celery import app
from marketplace.privacy import tasks
from marketplace.privacy.retention import sweeps
from marketplace.privacy.retention.tables import RULES, Swept
from offers import haggling
from offers.counters import service as counters
from offers.counters.models import Counter
from offers.feed import feeds
from offers.models import Offer
from tests.support import make
from tests.support.make import ALICE, BOB

TABLE_BY_SETTING = {
    "NOTIFICATION_DAYS": Notification,
    "CLOSED_OFFER_DAYS": Offer,
    "AUDIT_RUN_DAYS": AuditRun,
    "STAFF_SIGN_IN_DAYS": AccessLog,
}


def sweep_after(days):
    with clock.at(clock.now() + timedelta(days=days)):
        tasks.apply_retention()


def audit_run(differences=0):
    times = {"started_at": clock.now(), "finished_at": clock.now()}
    return AuditRun.objects.create(**times, difference_count=differences, first_differences=[])


def counts():
    return {model: model.objects.count() for model in TABLE_BY_SETTING.values()}


@pytest.fixture
def history():
    make.money(BOB, 5000)
    hat = make.listed(ALICE)
    for _ in range(3):
        haggling.decline_offer(seller=ALICE, offer_id=make.offer(BOB, hat).pk)
        Notification.objects.create(player_id=ALICE, kind="item_granted")
        AccessLog.objects.create(username="agent")
        audit_run()
    return counts()


def test_every_table_has_a_retention_or_a_reason_to_be_kept():
    """For a new table, add a line to marketplace/privacy/retention/tables.py."""
    assert set(connection.introspection.table_names()) == set(RULES)


def test_beat_runs_every_sweep_that_is_promised(settings):
    app.loader.import_default_modules()
    promised = {rule.task for rule in RULES.values() if isinstance(rule, Swept)}

    assert promised <= set(settings.CELERY_BEAT_SCHEDULE) & set(app.tasks)


def test_the_command_tells_what_is_set(settings):
    settings.NOTIFICATION_DAYS = 30
    call_command("retention", stdout=(out := StringIO()))

    told = dict(line.split(None, 1) for line in out.getvalue().splitlines())

    assert told["players_notification"] == "30 days (NOTIFICATION_DAYS)"
    assert told["offers_offer"] == "For good, until CLOSED_OFFER_DAYS is set"


def test_nothing_goes_until_a_retention_is_set(history):
    sweep_after(days=5000)
    assert counts() == history


@pytest.mark.parametrize(("setting", "model"), TABLE_BY_SETTING.items())
def test_a_retention_empties_its_own_table_in_time(history, settings, monkeypatch, setting, model):
    monkeypatch.setattr(sweeps, "BATCH_SIZE", 1)
    setattr(settings, setting, 30)

    sweep_after(days=29)
    assert counts() == history
    sweep_after(days=31)
    assert counts() == history | {model: 1 if model is AuditRun else 0}


def test_a_failed_audit_and_the_last_one_stay(settings):
    settings.AUDIT_RUN_DAYS = 1
    _, failed, _, last = audit_run(), audit_run(differences=2), audit_run(), audit_run()

    sweep_after(days=2)

    assert set(AuditRun.objects.all()) == {failed, last}
    with pytest.raises(DatabaseError, match="Cannot delete"):
        last.delete()


def test_an_offer_stays_while_it_is_open_or_explains_a_sale(settings):
    settings.CLOSED_OFFER_DAYS = 1
    make.money(BOB, 9000)
    offers = [make.offer(BOB, make.listed(ALICE)).pk for _ in range(5)]
    _still_open, accepted, *countered = offers
    _counter_open, counter_taken, counter_declined = countered
    haggling.accept_offer(seller=ALICE, offer_id=accepted)
    for offer_id in countered:
        counters.counter_offer(seller=ALICE, offer_id=offer_id, price=950)
    counters.accept_counter(buyer=BOB, offer_id=counter_taken)
    counters.decline_counter(buyer=BOB, offer_id=counter_declined)
    before = set(Offer.objects.values_list("pk", flat=True))

    sweep_after(days=3)

    assert set(Offer.objects.values_list("pk", flat=True)) == before - {counter_declined}
    assert Counter.objects.count() == 2
    assert feeds.of_player(BOB, reading.OLDEST)[0], "its events outlive it, and break no feed"
