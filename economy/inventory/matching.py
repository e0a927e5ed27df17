"""Decides whether materials fill a recipe exactly.

One material may fit several of a recipe's slots, by its id and by its tags, so filling them
greedily would depend on the order. This is a maximum flow from materials to slots instead.
"""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from itertools import pairwise

# A sort of material is known by the slots that it fits.
Sort = frozenset[int]


def fills_exactly(supply: Mapping[Sort, int], needs: Sequence[int]) -> bool:
    """Can every unit go into a slot that it fits, and leave slot `n` with just `needs[n]`?"""
    if sum(supply.values()) != sum(needs):
        return False
    placed = [Counter[Sort]() for _ in needs]
    room = list(needs)
    for sort, units in supply.items():
        while units:
            chain = _find_room(sort, placed, room)
            if not chain:
                return False
            units -= _shift(chain, units, placed, room)
    return True


def _find_room(
    sort: Sort, placed: Sequence[Counter[Sort]], room: Sequence[int]
) -> list[tuple[Sort, int]]:
    """The shortest chain that ends in a slot with room, or an empty one.

    Each link is a sort and the slot that it enters, which pushes the next link's sort out.
    """
    chains = deque([(sort, slot)] for slot in sort)
    reached = set(sort)
    while chains:
        chain = chains.popleft()
        _, slot = chain[-1]
        if room[slot]:
            return chain
        for occupant in +placed[slot]:
            chains.extend([*chain, (occupant, other)] for other in occupant - reached)
            reached |= occupant
    return []


def _shift(
    chain: list[tuple[Sort, int]], units: int, placed: Sequence[Counter[Sort]], room: list[int]
) -> int:
    """Move as many of `units` as the chain can carry, and return how many."""
    departures = [(sort, slot) for (_, slot), (sort, _) in pairwise(chain)]
    _, last_slot = chain[-1]
    moved = min(units, room[last_slot], *(placed[slot][sort] for sort, slot in departures))
    for sort, slot in departures:
        placed[slot][sort] -= moved
    for sort, slot in chain:
        placed[slot][sort] += moved
    room[last_slot] -= moved
    return moved
