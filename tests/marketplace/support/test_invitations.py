import re
from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base import clock
from marketplace.invitations.models import Invitation
from marketplace.support.models import LogEntry
from tests.support.staff import PASSWORD, Staff, account, words

ADD, SIGN_IN, ENROL = "/admin/staff/add/", "/admin/login/", "/admin/enrol/"
OTHER = "another long phrase"


@pytest.fixture
def superuser():
    return Staff("superuser")


def link_in(text):
    return re.search(r"/admin/invitation/\?code=[\w-]{40,}", text)[0]


def invite(superuser, **fields):
    superuser.confirm(ADD, username="robin", role="agent", **fields)
    return link_in(superuser.read("/admin/staff/"))


def reset(superuser, **fields):
    robin = User.objects.get(username="robin")
    superuser.confirm(f"/admin/actions/reset_sign_in/{robin.pk}/", **fields)
    return superuser.read("/admin/staff/")


def command(*arguments):
    call_command("invite_staff", *arguments, stdout=(out := StringIO()))
    return link_in(out.getvalue())


def choose(client, link, password=PASSWORD):
    return client.post(link, {"password": password, "password_again": password})


def enrol(client):
    device = TOTPDevice.objects.filter(user__username="robin").first()
    client.post(ENROL, {"code": f"{totp(device.bin_key):06}" if device else "0"})
    return client.get("/admin/").status_code == 200


def password_alone_enrols():
    return Client().post(SIGN_IN, {"username": "robin", "password": PASSWORD}).status_code == 302


def test_a_link_sets_up_the_account_once(client, superuser):
    link = invite(superuser)
    stored = str([*LogEntry.objects.values(), *Invitation.objects.values()])
    assert link.partition("=")[2] not in stored + superuser.read("/admin/staff/")
    assert "Your username is robin" in words(Client().get(link)), "a preview does not use it up"
    assert "too short" in words(choose(client, link, "short"))
    assert "differ" in words(client.post(link, {"password": PASSWORD, "password_again": OTHER}))

    assert choose(client, link).url == ENROL
    assert enrol(client)

    assert client.get("/admin/staff/").status_code == 403
    assert "has been used" in words(choose(Client(), link))
    assert "robin agent Set up" in superuser.read("/admin/staff/")


@pytest.mark.parametrize("who_chose", ["the superuser", "its owner"])
def test_neither_the_password_nor_the_link_is_then_enough(client, superuser, who_chose):
    link = invite(superuser, password=PASSWORD if who_chose == "the superuser" else "")
    choose(Client(), link)

    assert not password_alone_enrols()
    assert "not the account's password" in words(choose(client, link, OTHER))
    assert not enrol(client)
    choose(client, link)
    assert enrol(client)


def test_guesses_with_a_link_lock_the_account(client, superuser):
    link = invite(superuser, password=PASSWORD)
    for _ in range(5):
        choose(client, link, OTHER)
    assert choose(client, link).status_code == 429


def test_a_link_expires_and_leaves_the_account_shut(client, superuser):
    link = invite(superuser, password=PASSWORD)

    with clock.at(clock.now() + timedelta(hours=47)):
        assert client.get(link).status_code == 200
    with clock.at(clock.now() + timedelta(hours=49)):
        assert choose(client, link).status_code == 404
        assert not password_alone_enrols()
        assert "Link expired" in superuser.read("/admin/staff/")


def test_a_new_link_ends_the_old_one_and_what_was_begun_with_it(client, superuser):
    old = invite(superuser)
    choose(client, old)

    new = link_in(reset(superuser))

    assert (enrol(client), client.get(old).status_code) == (False, 404)
    choose(client, new)
    assert enrol(client)
    assert "invitation" not in reset(superuser), "lifting a lock-out makes no link"
    assert client.get("/admin/").status_code == 200


def test_a_switched_off_account_and_a_made_up_code_open_nothing(client, superuser):
    link = invite(superuser)
    for code in "", "0" * 64, "%00", "%ff":
        assert client.get(f"/admin/invitation/?code={code}").status_code == 404
    User.objects.filter(username="robin").update(is_active=False)
    assert client.get(link).status_code == 404


def test_a_form_sent_twice_shows_the_same_link(superuser):
    send, links = superuser.open_form(ADD), set()
    for _ in range(2):
        send(username="robin", role="agent")
        links.add(link_in(superuser.read("/admin/staff/")))
    assert len(links) == 1


def test_an_older_account_is_flagged_and_a_reset_shuts_it(superuser):
    account("agent", "robin")
    assert "A password alone guards it" in superuser.read("/admin/staff/")
    assert password_alone_enrols()

    assert "A password alone" not in reset(superuser)
    assert not password_alone_enrols()


def test_the_command_makes_the_first_superuser_and_rescues_them(client):
    choose(client, command("robin", "--role=superuser"))
    assert enrol(client)
    assert client.get("/admin/staff/").status_code == 200

    link = command("robin", "--again")

    assert client.get("/admin/").status_code == 302
    choose(client, link, OTHER)
    assert enrol(client)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["agent", "--role=superuser"], "already an account"),
        (["two words", "--role=agent"], "valid username"),
        (["robin", "--again"], "no account named robin"),
    ],
)
def test_the_command_names_what_is_wrong(arguments, cause):
    account("agent")
    with pytest.raises(CommandError, match=cause):
        command(*arguments)
    assert list(User.objects.values_list("username", "is_superuser")) == [("agent", False)]


def test_createsuperuser_still_works_and_says_what_it_risks(monkeypatch):
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", PASSWORD)
    options = "--no-input", "--username=robin", "--email="

    call_command("createsuperuser", *options, stdout=(out := StringIO()))

    assert password_alone_enrols()
    assert "the password alone guards" in out.getvalue()


def test_the_authenticator_is_told_the_name_of_the_site(client, settings):
    choose(client, command("robin", "--role", "agent"))

    assert f"issuer={settings.SITE_NAME}" in TOTPDevice.objects.get().config_url
