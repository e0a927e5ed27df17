"""A player's bot: a real key, a real login, and the trading API's envelope taken off."""

from django.test import Client

from economy.players import api_keys


class Bot:
    def __init__(self, steamid):
        self.key = api_keys.issue_key(steamid=steamid)
        login = Client().post("/user/login", {"apiKey": self.key})
        self.token = content(login)["jwt"]
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def get(self, path, **query):
        return self.client.get(path, query)

    def post(self, path, headers=None, **body):
        return self.client.post(path, body, content_type="application/json", headers=headers)

    def read(self, path, **query):
        return content(self.get(path, **query))

    def do(self, path, **body):
        return content(self.post(path, **body))


def content(response):
    body = response.json()
    assert (response.status_code, body["err"], body["success"]) == (200, False, True), body
    return body["content"]


def refusal(response, status=400):
    """The text of a failure, after checking its envelope."""
    body = response.json()
    assert (response.status_code, body["err"], body["success"]) == (status, True, False), body
    assert response["X-Error-Code"]
    if response.request["PATH_INFO"].startswith("/offers/"):
        assert list(body["content"]) == ["message"]
        assert body["message"] == body["content"]["message"]
        return body["message"]
    assert isinstance(body["content"], str) and body["message"] == body["content"]
    return body["content"]
