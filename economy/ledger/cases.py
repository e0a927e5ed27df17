from typing import Any

from economy.ledger.models import Case


def open_case(
    *, topic: Case.Topic, key: str, steamid: int | None, summary: str, **details: Any
) -> Case:
    """Put something before support, once per topic and key. The player must exist."""
    fields = {"player_id": steamid, "summary": summary, "details": details}
    return Case.objects.get_or_create(topic=topic, key=key, defaults=fields)[0]
