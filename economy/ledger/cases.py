from typing import Any

from django.db import transaction

from economy.base.errors import Refusal
from economy.base.parsing import INT64_MAX
from economy.events.models import Name
from economy.events.writing import emit
from economy.ledger import locks
from economy.ledger.models import Case


class NotHandedOver(Refusal):
    code = "case_not_handed_over"


def open_case(
    *,
    topic: Case.Topic,
    key: str,
    steamid: int | None,
    summary: str,
    cents_at_stake: int = 0,
    **details: Any,
) -> Case:
    """Put something before support, once per topic and key. The player must exist."""
    fields = {
        "player_id": steamid,
        "summary": summary,
        "details": details,
        "cents_at_stake": min(cents_at_stake, INT64_MAX),
    }
    with transaction.atomic(savepoint=False):
        case, is_new = Case.objects.get_or_create(topic=topic, key=key, defaults=fields)
        if is_new:
            emit(Name.CASE_OPENED, id=case.pk)
    return case


@locks.transaction()
def hand_over(*, case_id: int, holder: str, to: str) -> None:
    """Pass a case from the agent who is believed to have it to another. "" is nobody."""
    case = Case.objects.select_for_update(no_key=True).get(pk=case_id)
    if case.closed_at:
        raise NotHandedOver("This case is closed")
    if case.taken_by != holder:
        raise NotHandedOver(f"{case.taken_by or 'Nobody'} has this case now")
    case.taken_by = to
    case.save(update_fields=["taken_by"])
