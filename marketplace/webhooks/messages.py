"""What each event says to the studio. Items go by the field names of the inventory API."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from economy.base import clock
from economy.base.sql import to_json
from economy.events.models import Event, Name
from economy.ledger.models import Case, Kind, Posting
from marketplace.webhooks.addresses import Type
from offers.feed import effects
from offers.feed.effects import Effect
from offers.models import Sale

_OF_PLAYERS: dict[str, Type] = {
    Name.PLAYER_FROZEN: Type.PLAYER_FROZEN,
    Name.PLAYER_UNFROZEN: Type.PLAYER_UNFROZEN,
}
EVENT_NAMES = (Name.POSTING, Name.SALE, Name.CASE_OPENED, Name.AUDIT_FAILED, *_OF_PLAYERS)

Told = tuple[Type, dict[str, Any]]


class Message(NamedTuple):
    id: str
    happened_at: datetime
    type: Type
    data: dict[str, Any]

    def body(self) -> str:
        return to_json({"type": self.type, "timestamp": self.happened_at, "data": self.data})


def of_events(events: Sequence[Event]) -> list[Message]:
    posting_ids = [each.posting_id for each in events if each.posting_id]
    postings = Posting.objects.in_bulk(posting_ids)
    sales = Sale.objects.select_related("listing", "itemdef").in_bulk(posting_ids)
    cases = Case.objects.in_bulk([e.data["id"] for e in events if e.name == Name.CASE_OPENED])
    done = effects.of_events(events)

    def tell(event: Event) -> Iterator[Told]:
        if pk := event.posting_id:
            yield from _of_posting(postings[pk], sales.get(pk), done[pk])
        elif event.name == Name.CASE_OPENED:
            yield Type.CASE_OPENED, of_case(cases[event.data["id"]])
        elif event.name == Name.AUDIT_FAILED:
            yield Type.AUDIT_FAILED, event.data
        else:
            yield _OF_PLAYERS[event.name], {"steamid": str(event.players[0])}

    return [
        Message(f"msg_{event.position}_{number}", event.created_at or clock.now(), *told)
        for event in events
        for number, told in enumerate(tell(event))
    ]


def _of_posting(posting: Posting, sale: Sale | None, done: dict[int, Effect]) -> Iterator[Told]:
    if sale:
        yield Type.SALE_COMPLETED, _of_sale(sale)
    if posting.kind == Kind.ROLLBACK:
        undone = {"reverses": posting.reverses_id, "steamids": sorted(map(str, done))}
        yield Type.ROLLBACK_COMPLETED, {"posting": posting.pk, **undone}
    for steamid, effect in done.items():
        if effect.stacks or effect.currencies:
            cause = {"steamid": str(steamid), "posting": posting.pk, "cause": posting.kind}
            yield Type.INVENTORY_CHANGED, cause | _of_effect(effect)


def _of_sale(sale: Sale) -> dict[str, Any]:
    return {
        "posting": sale.pk,
        "seller": str(sale.seller_id),
        "buyer": str(sale.buyer_id),
        "itemid": str(sale.listing.asset_id),
        "itemdefid": str(sale.itemdef_id),
        "name": sale.itemdef.name,
        "quantity": sale.quantity,
        "price": sale.price,
        "fee": sale.fee,
    }


def _of_effect(effect: Effect) -> dict[str, Any]:
    items = [
        {
            "itemid": str(each.asset_id),
            "originalitemid": str(each.original_id),
            "itemdefid": str(each.itemdefid),
            "change": each.units,
            "modified": each.is_modified,
        }
        for each in effect.stacks.values()
    ]
    currencies = [{"id": pk, "change": change} for pk, change in effect.currencies.items()]
    return {"items": items, "currencies": currencies}


def of_case(case: Case) -> dict[str, Any]:
    steamid = str(case.player_id) if case.player_id else None
    return {"id": case.pk, "topic": case.topic, "steamid": steamid, "summary": case.summary}
