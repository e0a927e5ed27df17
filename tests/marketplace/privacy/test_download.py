import json
from datetime import timedelta
from io import StringIO

from django.apps import apps
from django.core.management import call_command

from economy.base import clock
from economy.ledger import freezes
from economy.players.models import ApiKey, Player
from marketplace.privacy.export import writing
from marketplace.privacy.export.sections import LEFT_OUT, PROFILE, SECTIONS
from marketplace.reports.models import Report
from marketplace.site.sign_in import sessions
from tests.support import make
from tests.support.make import ALICE, BOB
from tests.support.staff import Staff
from tests.support.visitors import Form, Visitor


def download_form(visitor):
    return visitor.open("/my/privacy/").form("/download")


def test_a_player_downloads_their_data_but_not_without_end():
    make.money(ALICE, 1234)
    alice = Visitor(ALICE, "爱丽丝")
    form = download_form(alice)

    *served, refused = (alice.post(form) for _ in range(4))

    for response in served:
        data = json.loads(response.getvalue())
        assert (data["player"]["steamid"], data["player"]["name"]) == (str(ALICE), "爱丽丝")
        assert data["balances"][0]["available"] == 1234
        assert response["Content-Disposition"].startswith("attachment")
        assert "no-store" in response["Cache-Control"]
    assert refused["X-Error-Code"] == "rate_limited"


def test_a_session_from_the_game_gets_nothing():
    alice = Visitor(ALICE)
    form, session = download_form(alice), alice.client.session
    until = (clock.now() + timedelta(hours=1)).timestamp()
    session[sessions.SESSION_KEY] |= {"from_game_until": until}
    session.save()

    assert "Sign in with Steam to download it" in alice.open("/my/privacy/")
    assert alice.post(form)["X-Error-Code"] == "needs_steam_sign_in"
    restoring = Form("/my/privacy/restore-profile", form.fields | {"once": "1"})
    assert alice.post(restoring)["X-Error-Code"] == "needs_steam_sign_in"


def test_a_frozen_session_gets_nothing_whenever_it_began():
    before = Visitor(ALICE)
    form = download_form(before)
    freezes.freeze(steamid=ALICE, actor=make.AGENT)
    since = Visitor(ALICE)
    token = since.open("/my/cases/").form("/sign-out/").fields

    assert before.post(form).url.startswith("/sign-in/")
    assert since.post(form, **token).url == "/my/cases/"


def test_every_table_about_a_player_is_exported_or_says_why_not():
    """For a new table, add a line to marketplace/privacy/export/sections.py."""

    def is_about_a_player(model, passed=()):
        fields = model._meta.concrete_fields
        parents = {each.related_model for each in fields} - {None, model, *passed}
        return (
            model is Player
            or any(each.name in ("steamid", "players") for each in fields)
            or any(is_about_a_player(parent, (model, *passed)) for parent in parents)
        )

    about = {model._meta.label for model in apps.get_models() if is_about_a_player(model)}
    exported = {section.table for section in (PROFILE, *SECTIONS.values())}

    assert about - exported - set(LEFT_OUT) == set()


def test_the_download_is_whole_and_holds_nothing_of_anyone_else(visitors, traces, monkeypatch):
    monkeypatch.setattr(writing, "BATCH_SIZE", 1)
    agent, case = Staff("agent", "Marguerite"), Report.objects.filter(case__player=ALICE).first()
    agent.confirm(f"/admin/actions/reply/{case.pk}/", reason="We are on it", last_read=0)
    agent.confirm(f"/admin/actions/case_note/{case.pk}/", reason="Looks like a cheat")

    text = visitors[ALICE].post(download_form(visitors[ALICE])).getvalue().decode()

    data = json.loads(text)
    once = "sign_ins api_keys orders order_lines buy_orders sales purchases cart watchlist balances"
    twice = "listings offers_sent offers_received cases"
    expected = dict.fromkeys(once.split(), 1) | dict.fromkeys(twice.split(), 2)
    expected |= {"counters_sent": 1, "counters_received": 1, "case_messages": 3}
    assert {name: len(data[name]) for name in expected} == expected
    assert sum(item["quantity"] for item in data["items"]) == 3  # ordered, bought and listed
    assert data["notifications"] and data["moves_in"] and data["moves_out"]
    assert [own for own in (*traces[ALICE].values(), "We are on it") if own not in text] == []
    secrets = ApiKey.objects.get(player=ALICE).digest, visitors[ALICE].client.session.session_key
    others = str(BOB), *traces[BOB].values(), "Marguerite", "like a cheat", "hidden roll", *secrets
    assert [each for each in others if each in text] == []

    call_command("export_player", str(ALICE), stdout=(printed := StringIO()))
    assert json.loads(printed.getvalue()) | {"exported_at": data["exported_at"]} == data
