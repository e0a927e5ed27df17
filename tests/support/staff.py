"""Members of staff at the support desk, and ways to use its pages."""

import html
import re
import secrets

from django.contrib.auth.models import Group, User
from django.test import Client
from django.utils.html import strip_tags
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.plugins.otp_totp.models import TOTPDevice

PASSWORD = "a long and unusual phrase"


def account(role, name=None):
    """`role` is a group, `superuser`, or anything else for staff in no group."""
    user = User.objects.create_user(
        name or role, password=PASSWORD, is_staff=True, is_superuser=role == "superuser"
    )
    user.groups.set(Group.objects.filter(name=role))
    return user


class Staff(Client):
    """A browser in which someone has signed in with a password and a code."""

    def __init__(self, role, name=None):
        super().__init__()
        self.user = account(role, name)
        self.force_login(self.user, "django.contrib.auth.backends.ModelBackend")
        session = self.session
        session[DEVICE_ID_SESSION_KEY] = TOTPDevice.objects.create(user=self.user).persistent_id
        session.save()

    def read(self, path, **query):
        response = self.get(path, query or None, follow=True)
        assert response.status_code == 200
        return words(response)

    def send(self, path, **fields):
        """Post without opening the page first."""
        return self.post(path, {"reason": "ticket 7", "key": secrets.token_hex(8), **fields})

    def open_form(self, path):
        """Return a function that sends the page's form as it stood when it was opened."""
        page = self.get(path).content.decode()
        inputs = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page)
        hidden = {name: html.unescape(value) for name, value in inputs}
        way = re.search(r'action="(\?way=\w+)"', page)
        target = path.partition("?")[0] + way[1] if way else path
        return lambda **fields: self.send(target, **hidden | fields)

    def confirm(self, path, **fields):
        response = self.open_form(path)(**fields)
        assert response.status_code == 302, words(response)
        return response


def words(response):
    return " ".join(html.unescape(strip_tags(response.content.decode())).split())
