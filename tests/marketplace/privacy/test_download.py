import json
from datetime import timedelta

from economy.base import clock
from economy.ledger import freezes
from marketplace.site.sign_in import sessions
from tests.support import make
from tests.support.make import ALICE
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
