"""A block stops offers alone. A listing's price is the same for everyone."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from economy.base.errors import InvalidInput, NotFound, Refusal
from economy.ledger import locks
from economy.players.models import Player
from offers import validity
from offers.blocks.models import Block
from offers.counters import validity as counter_validity
from offers.counters.models import Counter
from offers.models import Offer

MOST_BLOCKS = 1000


class Blocked(Refusal):
    code = "blocked"
    message = "This seller takes no offers from you"


class TooManyBlocks(Refusal):
    code = "too_many_blocks"
    message = f"At most {MOST_BLOCKS} players can be blocked"


@locks.transaction()
def block(*, player: int, other: int) -> None:
    """Also declines their open offers, and withdraws the counter-offers made to them."""
    if other == player:
        raise InvalidInput(_("You cannot block yourself"))
    if not Player.objects.filter(pk=other).exists():
        raise NotFound(_("Player not found"))
    locks.lock_player(player)
    if Block.objects.filter(player=player).exclude(blocked=other).count() >= MOST_BLOCKS:
        raise TooManyBlocks
    Block.objects.get_or_create(player_id=player, blocked_id=other)
    offers = Offer.objects.filter(seller=player, buyer=other)
    validity.decline(offers)
    counters = counter_validity.saved_as_open().filter(offer__in=offers)
    counter_validity.close(counters, Counter.Status.WITHDRAWN)


def unblock(*, player: int, other: int) -> None:
    Block.objects.filter(player=player, blocked=other).delete()


def made_by(player: int) -> QuerySet[Block]:
    """Newest first, each with the blocked player."""
    return Block.objects.filter(player=player).select_related("blocked").order_by("-pk")
