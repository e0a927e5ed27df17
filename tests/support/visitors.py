"""A browser with scripts off: it reads pages, and sends the forms that it finds on them."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.test import Client

from economy.players.models import Player
from marketplace.site.sign_in import sessions


@dataclass
class Form:
    action: str
    fields: dict = field(default_factory=dict)


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.response, self.html = response, response.content.decode()
        self.elements, self.forms, self._words, self._form = [], [], [], None
        self.feed(self.html)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        self.elements.append((tag, attributes))
        if tag in ("dd", "dt", "td", "small"):
            self._words.append(" ")
        if tag == "form":
            self._form = Form(attributes["action"])
            self.forms.append(self._form)
        elif tag in ("input", "button") and self._form and "name" in attributes:
            self._form.fields[attributes["name"]] = attributes.get("value", "")

    def handle_endtag(self, tag):
        if tag == "form":
            self._form = None

    def handle_data(self, data):
        self._words.append(data)

    def __contains__(self, words):
        return words in self.text

    def __repr__(self):
        return self.text

    def form(self, ending):
        """The first form whose address ends so."""
        return next(form for form in self.forms if form.action.endswith(ending))

    def has_form(self, ending):
        return any(form.action.endswith(ending) for form in self.forms)

    def values(self, tag, attribute):
        return [
            found[attribute] for name, found in self.elements if name == tag and attribute in found
        ]


class Visitor:
    def __init__(self, steamid=None, name="", language=None):
        headers = {"Accept-Language": language} if language else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers)
        if steamid is not None:
            player, _ = Player.objects.update_or_create(steamid=steamid, defaults={"name": name})
            session = self.client.session
            session[sessions.SESSION_KEY] = {"steamid": steamid, "epoch": player.session_epoch}
            session.save()

    def open(self, path, status=200, **query):
        response = self.client.get(path, query)
        assert response.status_code == status
        return Page(response)

    def post(self, form, *, action=None, htmx=False, **typed):
        """Give the bare response. `action` is a button's `formaction`."""
        headers = {"HX-Request": "true"} if htmx else {}
        return self.client.post(action or form.action, form.fields | typed, headers=headers)

    def send(self, form, **typed):
        """Give the page that the form leads to."""
        response = self.post(form, **typed)
        return self.open(response.url) if response.status_code == 302 else Page(response)
