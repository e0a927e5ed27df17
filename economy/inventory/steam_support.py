"""What an agent may do through Steam's support tool, where nobody is our supervisor."""

from economy.base.errors import NotFound, Refusal
from economy.inventory import consumption
from economy.ledger import assets, cases, locks, rollback
from economy.ledger.actors import Actor, Door
from economy.ledger.debt_limit.allowances import DebtLimitReached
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


def preview_undo(posting: Posting, steamid: int | None = None) -> rollback.Preview:
    return rollback.preview(_steps_for(posting, victim=steamid))


def requested_steps(case: Case) -> list[rollback.Step]:
    """What a waiting request comes to now, since the items may have moved meanwhile."""
    asked_id = min(step[0] for step in case.details["steps"])
    return _steps_for(Posting.objects.get(pk=asked_id), victim=case.player_id)


def undo(posting: Posting, *, steamid: int, token: str, actorid: int) -> Case | None:
    """Roll back as the preview with this token showed, or return the case in which it waits."""
    steps = _steps_for(posting, victim=steamid)
    try:
        rollback.perform(
            steps, token=token, actor=_agent(actorid), reason=_reason(actorid), may_mint=False
        )
    except rollback.NeedsSupervisor as refusal:
        why = "pass their debt limit" if isinstance(refusal, DebtLimitReached) else "mint"
        case = cases.open_case(
            topic=Case.Topic.STEAM_SUPPORT_REQUEST,
            key=f"{posting.pk}:{token}",
            steamid=steamid,
            summary=f"Steam support agent {actorid} asks to undo {posting}, which would {why}",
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


def _steps_for(posting: Posting, *, victim: int | None) -> list[rollback.Step]:
    """Steam's agents undo from the history of the player whom they are helping."""
    return rollback.steps_to_undo([posting], victim=victim) or [rollback.Step(posting.pk)]


def _agent(actorid: int) -> Actor:
    return Actor(Door.STEAM, f"Steam support agent {actorid}")


def _reason(actorid: int) -> str:
    return f"Asked for in Steam's support tool by actorid {actorid}"
