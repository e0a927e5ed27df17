"""What an agent may do through Steam's support tool, where nobody is our supervisor."""

from economy.base.errors import NotFound, Refusal
from economy.inventory import consumption
from economy.ledger import assets, cases, locks, rollback
from economy.ledger.actors import Actor, Door
from economy.ledger.models import Case, Posting


class RequestClosed(Refusal):
    code = "request_closed"


def get_posting_of(steamid: int, posting_id: int) -> Posting:
    posting = Posting.objects.filter(pk=posting_id).first()
    if posting is None or not any(
        steamid in sides for sides in posting.moves.values_list("source_player", "target_player")
    ):
        raise NotFound(f"Player {steamid} has no transaction {posting_id}")
    return posting


def preview_undo(posting: Posting) -> rollback.Preview:
    return rollback.preview(rollback.plan(posting).steps)


def undo(posting: Posting, *, steamid: int, token: str, actorid: int) -> Case | None:
    """Roll back as the preview with this token showed, or return the case in which it waits."""
    steps = rollback.plan(posting).steps
    try:
        rollback.perform(
            steps, token=token, actor=_agent(actorid), reason=_reason(actorid), may_mint=False
        )
    except rollback.NeedsSupervisor:
        case = cases.open_case(
            topic=Case.Topic.STEAM_SUPPORT_REQUEST,
            key=f"{posting.pk}:{token}",
            steamid=steamid,
            summary=f"Steam support agent {actorid} asks to undo {posting}, which would mint",
            actorid=actorid,
            steps=[list(step) for step in steps],
        )
        if case.closed_at:
            raise RequestClosed(f"The studio has closed this request, as case {case.pk}") from None
        return case
    return None


@locks.transaction()
def remove_stack(*, steamid: int, asset_id: int, actorid: int) -> None:
    """The whole stack, since the tool's calls carry nothing by which to tell a repeat."""
    locks.lock_player(steamid)
    consumption.remove(
        steamid=steamid,
        asset_id=asset_id,
        quantity=assets.get_held(steamid, [asset_id])[asset_id].quantity,
        actor=_agent(actorid),
        reason=_reason(actorid),
    )


def _agent(actorid: int) -> Actor:
    return Actor(Door.STEAM, f"Steam support agent {actorid}")


def _reason(actorid: int) -> str:
    return f"Asked for in Steam's support tool by actorid {actorid}"
