"""Players who sign in as the site has them do, and raise the alarm."""

from tests.support.visitors import Visitor

FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"
EDGE = "Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/140.0 Safari/537.36 Edg/140.0"
STOLEN = "/my/cases/stolen/"


def browser(steam, steamid, address="203.0.113.7", user_agent=FIREFOX):
    visitor = Visitor()
    visitor.client.defaults.update(REMOTE_ADDR=address, HTTP_USER_AGENT=user_agent)
    steam.sign_in(visitor.client, steamid)
    return visitor


def is_signed_in(visitor):
    return visitor.client.get("/my/cases/").status_code == 200


def report(visitor, text="It broke", posting_id=None):
    """Give the page that the form leads to."""
    page = visitor.open(f"/my/cases/new/{posting_id}/" if posting_id else "/my/cases/new/")
    return visitor.send(page.form("/send"), text=text)


def report_theft(visitor, **typed):
    return visitor.send(visitor.open(STOLEN).form("/freeze"), **typed)


def answer(visitor, case, text):
    return visitor.send(visitor.open(f"/my/cases/{case.pk}/").form("/answer"), text=text)
