"""Signs players in, and prints their session keys."""

import sys

import django

django.setup()

from django.contrib.sessions.backends.db import SessionStore  # noqa: E402

from marketplace.site.sign_in.sessions import SESSION_KEY  # noqa: E402

for steamid in sys.argv[1:]:
    session = SessionStore()
    session[SESSION_KEY] = {"steamid": int(steamid), "epoch": 0}
    session.create()
    print(session.session_key)
