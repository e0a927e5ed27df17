"""A player's own copy of the game: a ticket from the stand-in, and a real login."""

import json

from django.test import Client

from marketplace.demo.stand_in import tickets
from tests.support import game_server
from tests.support.bots import Bot, content


def log_in(ticket, **headers):
    return game_server.CLIENT.post("/user/steamLogin", {"ticket": ticket}, **headers)


class Game(Bot):
    """Needs the `steam` fixture. On the trading API it does as a bot does."""

    def __init__(self, steamid):
        self.token = content(log_in(tickets.issue(steamid)))["jwt"]
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def send(self, method, **fields):
        form = {"access_token": self.token, "input_json": json.dumps(fields)}
        is_read = game_server.VERBS.get(method) == "GET"
        call = game_server.CLIENT.get if is_read else game_server.CLIENT.post
        return call(game_server.path(method), form)

    def answer(self, method, **fields):
        return game_server.answer_of(self.send(method, **fields))

    def items(self, method, **fields):
        return game_server.rows_of(self.send(method, **fields))

    def refused(self, method, **fields):
        before = game_server.books()
        refusal = game_server.refusal_of(self.send(method, **fields))
        assert game_server.books() == before
        return refusal
