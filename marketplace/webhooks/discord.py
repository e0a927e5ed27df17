"""A message as a sentence for a Discord channel."""

import re

from django.conf import settings
from django.urls import reverse

from economy.base.money import format_cents
from economy.base.sql import to_json
from marketplace.webhooks.addresses import Type
from marketplace.webhooks.messages import Message

MOST_QUOTED = 300  # escaped, it stays far within Discord's 2000 characters
_NO_LINK_PREVIEWS = 1 << 2
_MARKUP = re.compile(r"[\\*_~`|<>\[\]#@:/]")


def body(message: Message) -> str:
    content = _sentence(message)
    return to_json(
        {"content": content, "allowed_mentions": {"parse": []}, "flags": _NO_LINK_PREVIEWS}
    )


def _sentence(message: Message) -> str:
    data = message.data
    match message.type:
        case Type.INVENTORY_CHANGED:
            link = _desk("posting", data["posting"])
            return f"The inventory of {data['steamid']} changed ({_plain(data['cause'])}). {link}"
        case Type.SALE_COMPLETED:
            total = format_cents(data["price"] * data["quantity"])
            units = f"{data['quantity']} \N{MULTIPLICATION SIGN} " if data["quantity"] > 1 else ""
            return f"{units}{_plain(data['name'])} sold for {total}."
        case Type.ROLLBACK_COMPLETED:
            return f"Support made a rollback. {_desk('posting', data['posting'])}"
        case Type.PLAYER_FROZEN | Type.PLAYER_UNFROZEN:
            state = "frozen" if message.type == Type.PLAYER_FROZEN else "unfrozen"
            return f"Player {data['steamid']} was {state}. {_desk('player', data['steamid'])}"
        case Type.CASE_OPENED:
            return f"New case {data['id']}: {_plain(data['summary'])} {_desk('case', data['id'])}"
        case Type.AUDIT_FAILED:
            return f"**The audit failed.** Differences: {data['differences']}. {_desk('index')}"


def _plain(text: str) -> str:
    """Others wrote it, so it must make no link, heading or mention."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split())[:MOST_QUOTED])


def _desk(page: str, *arguments: object) -> str:
    return settings.SITE_URL + reverse(f"admin:{page}", args=arguments)
