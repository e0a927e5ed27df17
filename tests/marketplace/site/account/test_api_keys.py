from economy.ledger.models import IdempotencyRecord
from economy.players import api_keys
from economy.players.models import ApiKey
from tests.support.make import ALICE

KEYS = "/my/api-keys/"


def test_a_key_is_shown_once_and_kept_nowhere(alice):
    form = alice.open(KEYS).form("/new")
    page = alice.send(form, label="Price bot")
    key = page.response.context["new_key"]
    assert key in page.values("input", "value")
    assert "no-store" in page.response["Cache-Control"]
    assert api_keys.find_key(key).player_id == ALICE

    again = alice.send(form, label="Price bot")
    assert "That key was already made." in again
    assert f"Price bot {key[-4:]}" in again
    kept = [*IdempotencyRecord.objects.values(), *ApiKey.objects.values(), alice.client.cookies]
    assert key not in f"{kept} {dict(alice.client.session)} {again.html}"
    assert ApiKey.objects.count() == 1


def test_revoking_a_key_ends_its_tokens(alice, client):
    page = alice.send(alice.open(KEYS).form("/new"))
    login = client.post("/user/login", {"apiKey": page.response.context["new_key"]})
    bearer = {"Authorization": f"Bearer {login.json()['content']['jwt']}"}
    assert client.get("/user/balance", headers=bearer).status_code == 200
    assert "You have no keys" in alice.send(page.form("/revoke"))
    assert client.get("/user/balance", headers=bearer).status_code == 401


def test_another_players_key_cannot_be_revoked(alice, bob):
    theirs = api_keys.find_key(api_keys.issue_key(steamid=ALICE))
    form = bob.open(KEYS).form("/new")
    assert "No such API key." in bob.send(form, action=f"/my/api-keys/{theirs.pk}/revoke")
    assert ApiKey.objects.get().revoked_at is None


def test_a_bad_label_makes_no_key(alice):
    form = alice.open(KEYS).form("/new")
    for label in ("x" * 61, "a\x00b"):
        assert "The label must" in alice.send(form, label=label)
    assert not ApiKey.objects.exists()
