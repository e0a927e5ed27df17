"""Each agent's share of `AGENT_DEBT_LIMIT_CENTS`. Spend it in the transaction of the change."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Sum

from economy.base import clock
from economy.base.money import format_cents
from economy.base.sql import Statement
from economy.ledger.actors import Actor, NeedsSupervisor
from economy.ledger.debt_limit.models import AgentDebt

WINDOW = timedelta(hours=24)

# Two requests of one agent may share no player, so they need a lock of their own to take turns.
_LOCK_AGENT = Statement(
    "lock_agent", "SELECT pg_advisory_xact_lock(hashtext('debt limit ' || %(agent)s::text))"
)


class DebtLimitReached(NeedsSupervisor):
    code = "debt_limit_reached"


def left(agent: Actor) -> int:
    """In cents. It is below zero while the agent is past the limit."""
    recent = AgentDebt.objects.filter(
        door=agent.door, agent=agent.name, created_at__gt=clock.now() - WINDOW
    )
    spent = recent.aggregate(total=Sum("cents", default=0))["total"]
    return int(settings.AGENT_DEBT_LIMIT_CENTS - spent)


def spend(agent: Actor, cents: int) -> None:
    """Count debt that has just been made, or refuse the whole transaction."""
    if cents:
        _require_room(agent, cents)
        AgentDebt.objects.create(door=agent.door, agent=agent.name, cents=cents)


def reserve(agent: Actor, work: str, *, expected: int, most: int) -> None:
    """For work that ends in a later transaction, by when the player may have spent more.

    It counts at its `most` until it is settled, so only one such work can overshoot the limit.
    """
    if most:
        _require_room(agent, expected)
        AgentDebt.objects.create(door=agent.door, agent=agent.name, cents=most, reserved_for=work)


def settle(work: str, cents: int) -> None:
    AgentDebt.objects.filter(reserved_for=work).update(cents=cents, reserved_for="")


def _require_room(agent: Actor, cents: int) -> None:
    _LOCK_AGENT.run(agent=agent.name)
    if cents > left(agent):
        raise DebtLimitReached(
            f"This would leave {format_cents(cents)} of new debt and pass the agent's limit, "
            "so it needs a supervisor"
        )
