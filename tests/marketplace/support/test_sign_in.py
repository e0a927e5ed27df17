from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base import clock
from tests.support.staff import PASSWORD, Staff, account, words

SIGN_IN, ENROL = "/admin/login/", "/admin/enrol/"


@pytest.fixture
def device():
    return TOTPDevice.objects.create(user=account("agent"))


def code_of(device):
    return f"{totp(device.bin_key):06}"


def sign_in(client, path=SIGN_IN, **fields):
    return client.post(path, {"username": "agent", "password": PASSWORD, **fields})


def is_in(client):
    return client.get("/admin/").status_code == 200


def test_the_desk_is_reached_without_its_final_slash(client):
    assert client.get("/admin", follow=True).redirect_chain[-1][0] == f"{SIGN_IN}?next=/admin/"


def test_a_first_sign_in_enrols_an_authenticator(client):
    account("agent")
    assert sign_in(client).url == ENROL
    assert "<svg" in client.get(ENROL).context["qr_code"]
    client.post(ENROL, {"code": "12345"})
    assert not is_in(client)

    client.post(ENROL, {"code": code_of(TOTPDevice.objects.get())})

    assert is_in(client)
    assert TOTPDevice.objects.get().confirmed
    assert client.get(ENROL).url == SIGN_IN


def test_a_password_alone_neither_signs_in_nor_enrols_another_device(client, device):
    assert "not right" in words(sign_in(client))
    assert not is_in(client)
    assert client.get(ENROL).url == SIGN_IN
    assert TOTPDevice.objects.get() == device


def test_a_code_signs_in_once(client, device):
    code, second = code_of(device), Client()
    sign_in(client, code=code)
    sign_in(second, code=code)

    assert (is_in(client), is_in(second)) == (True, False)


def test_a_session_without_a_code_is_sent_to_sign_in(client):
    client.force_login(account("superuser"), "django.contrib.auth.backends.ModelBackend")

    for path in "/admin/", "/admin/staff/", "/admin/password_change/", "/admin/search/?q=1":
        assert client.get(path).url.startswith(SIGN_IN)


@pytest.mark.parametrize("spoil", ["wait", "sign in elsewhere", "change the password"])
def test_an_abandoned_enrolment_cannot_be_finished(client, spoil):
    user = account("agent")
    sign_in(client)
    code = code_of(TOTPDevice.objects.get())
    if spoil == "sign in elsewhere":
        sign_in(Client())
    if spoil == "change the password":
        user.set_password("another long phrase")
        user.save()

    with clock.at(clock.now() + timedelta(minutes=16 if spoil == "wait" else 0)):
        assert client.post(ENROL, {"code": code}).url == SIGN_IN
    assert not is_in(client)


@pytest.mark.parametrize("mistake", [{"password": "wrong"}, {"code": "wrong"}])
def test_five_failures_lock_the_account_for_half_an_hour(client, device, mistake):
    for _ in range(5):
        sign_in(client, **mistake)

    response = sign_in(client, code=code_of(device))

    assert (response.status_code, is_in(client)) == (429, False)
    assert "Account locked" in words(response)
    with time_machine.travel(clock.now() + timedelta(minutes=31)):
        sign_in(client, code=code_of(device))
        assert is_in(client)


def test_wrong_codes_at_enrolment_lock_the_account_too(client):
    account("agent")
    sign_in(client)
    for _ in range(5):
        client.post(ENROL, {"code": "wrong"})

    client.post(ENROL, {"code": code_of(TOTPDevice.objects.get())})

    assert not is_in(client)


def test_a_superuser_lifts_a_lock_out_and_forgets_a_lost_phone(client, device):
    sign_in(client, code=code_of(device))
    for _ in range(5):
        sign_in(Client(), password="wrong")

    Staff("superuser").confirm(
        f"/admin/actions/reset_sign_in/{device.user_id}/", forgets_device="on"
    )

    assert not is_in(client)
    assert "start from that" in words(sign_in(client)), "not locked out, but it takes the new link"


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/admin/log/", "/admin/log/"), ("//example.com/", "/admin/")]
)
def test_signing_in_leads_on_only_within_the_site(client, device, wanted, reached):
    assert sign_in(client, f"{SIGN_IN}?next={wanted}", code=code_of(device)).url == reached


def test_staff_change_their_own_password_and_sign_out(agent):
    path, new = "/admin/password_change/", "another long phrase"
    fields = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    assert "entered incorrectly" in words(agent.post(path, fields | {"old_password": "wrong"}))

    assert "Your password is changed" in words(agent.post(path, fields, follow=True))
    assert agent.post("/admin/logout/").url == SIGN_IN

    agent.user.refresh_from_db()
    assert (agent.user.check_password(new), is_in(agent)) == (True, False)


def test_an_account_with_no_role_is_not_let_in(client):
    account("no role", "agent")

    assert "not right" in words(sign_in(client))


def test_only_the_demo_names_its_accounts_and_needs_no_code(client, settings):
    account("agent")
    assert "sample" not in words(client.get(SIGN_IN))
    settings.DEMO = True
    assert "with the password tradepost" in words(client.get(SIGN_IN))

    sign_in(client)

    assert "sample data" in words(client.get("/admin/log/"))
    assert is_in(client)
