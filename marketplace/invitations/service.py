"""One-time links for staff. Until its owner has an authenticator, an account opens only by one."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base import clock, keys
from economy.base.errors import NotFound
from marketplace.invitations.models import Invitation

HOURS = 48


def new_code() -> str:
    return secrets.token_urlsafe(32)


def link_of(code: str) -> str:
    """The code is in the query, which our log leaves out."""
    return f"{settings.SITE_URL}{reverse('admin:invitation')}?code={code}"


@transaction.atomic
def invite(account: User, *, code: str) -> None:
    """Any earlier link, authenticator, session or half-done enrolment stops working."""
    TOTPDevice.objects.filter(user=account).delete()
    link = {"digest": keys.digest(code), "expires_at": clock.now() + timedelta(hours=HOURS)}
    Invitation.objects.update_or_create(account=account, defaults=link)


def forget_password(username: str) -> None:
    account = User.objects.filter(username=username, is_active=True).first()
    if account is None:
        raise NotFound(f"There is no account named {username}, or it is switched off")
    account.set_unusable_password()
    account.save(update_fields=["password"])


def is_invited(account: User) -> bool:
    """Even if the link has expired."""
    return Invitation.objects.filter(account=account).exists()


def find_account(code: str) -> User | None:
    """Leaves the link unused, since a chat program may fetch it for a preview."""
    live = {"invitation__digest": keys.digest(code), "invitation__expires_at__gt": clock.now()}
    return User.objects.filter(is_active=True, **live).first()


def get_account(code: str) -> User:
    if account := find_account(code):
        return account
    raise NotFound("This link has been used, or is too old. Ask for a new one")


@transaction.atomic
def choose_password(code: str, password: str) -> User:
    """Of two browsers that opened the link, the first chooses, and the second must know it."""
    User.objects.select_for_update(no_key=True).get(pk=get_account(code).pk)
    account = get_account(code)
    if not account.has_usable_password():
        account.set_password(password)
        account.save(update_fields=["password"])
    return account


def finish(account: User) -> None:
    """Call it in the transaction that confirms the authenticator."""
    Invitation.objects.filter(account=account).delete()
