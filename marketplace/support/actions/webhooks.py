"""Sending failed webhooks again."""

from dataclasses import dataclass

from economy.base.errors import Refusal
from marketplace.support.actions.base import Action, Warrant
from marketplace.webhooks import outbox


class NothingToSend(Refusal):
    code = "nothing_to_send"
    message = "Those were delivered or sent again after this page was opened"


@dataclass(frozen=True, kw_only=True)
class SendWebhooksAgain(Action):
    name = "send_webhooks_again"

    delivery_ids: list[int]  # if empty, every failure up to `newest_id`
    newest_id: int

    def describe(self) -> str:
        count = len(self.delivery_ids)
        return f"Send {count or 'all'} failed webhook{'' if count == 1 else 's'} again"

    def run(self, warrant: Warrant) -> list[int]:
        chosen = outbox.failures().filter(pk__lte=self.newest_id)
        if self.delivery_ids:
            chosen = chosen.filter(pk__in=self.delivery_ids)
        if not outbox.send_again(chosen):
            raise NothingToSend
        return []
