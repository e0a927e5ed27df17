"""Putting listings in a cart, and taking them out."""

from collections.abc import Collection, Sequence

from economy.base import clock
from economy.base.parsing import parse_int
from economy.ledger import locks
from economy.players.identity import PlayerFrozen
from offers import book, errors, market_items
from offers.cart import contents
from offers.cart.errors import AlreadyInCart, CartFull, NotInCart, TooFewForSale
from offers.cart.models import CartLine
from offers.tagged import copies

MOST_LINES = 100  # a checkout holds the lock of each line's seller
MOST_UNITS = 499_999  # in one step


@locks.transaction()
def add(
    *,
    buyer: int,
    asset_id: int,
    amount: int = 1,
    price: int | None = None,
    listing_id: int | None = None,
    may_replace: bool = False,
) -> CartLine:
    """`price` and `listing_id` are what the buyer saw. The line keeps the price asked now."""
    parse_int(amount, "amount", least=1, most=MOST_UNITS)
    held = lock_cart(buyer)
    listing = book.get_listing(asset_id, listing_id)
    if listing.seller_id == buyer:
        raise errors.OwnItem
    if listing.pk in held and not may_replace:
        raise AlreadyInCart
    if price is not None and listing.price > price:
        raise errors.PriceChanged.risen_to(listing.price)
    if amount > listing.quantity:
        raise TooFewForSale(listing.quantity)
    line = CartLine(buyer_id=buyer, listing=listing, price=listing.price, quantity=amount)
    _save([line], held)
    return line


@locks.transaction()
def add_cheapest(
    *, buyer: int, itemdefid: int, count: int, seller: int | None = None, tags: Sequence[str] = ()
) -> int:
    """Add the cheapest units that are not in the cart yet, or none. Return what they cost."""
    parse_int(count, "count", least=1, most=MOST_UNITS)
    itemdef = market_items.select().filter(pk=itemdefid).first()
    if itemdef is None:
        raise errors.ItemNotAvailable
    held = lock_cart(buyer)
    queue = book.listings_of(itemdefid, seller=seller).exclude(seller=buyer)
    queue = copies.choose(queue, itemdef, tags=tags)
    lines, wanted, cost = [], count, 0
    front = list(queue[: MOST_LINES + 1])
    for listing in front:
        before = held.get(listing.pk)
        if before and listing.price > before.price:
            continue  # more of it would raise the price of what is in the cart
        taken = before.quantity if before else 0
        if (units := min(wanted, listing.quantity - taken)) > 0:
            wanted, cost = wanted - units, cost + units * listing.price
            terms = {"price": listing.price, "quantity": taken + units}
            lines.append(CartLine(buyer_id=buyer, listing=listing, **terms))
    if wanted and len(front) <= MOST_LINES:
        raise TooFewForSale(count - wanted)
    _save(lines, held, needs_more=wanted > 0)
    return cost


@locks.transaction()
def remove(*, buyer: int, line_ids: Collection[int]) -> None:
    """A line that has gone already needs nothing done."""
    locks.lock_player(buyer)
    CartLine.objects.filter(buyer=buyer, pk__in=line_ids).delete()


@locks.transaction()
def remove_pile(*, buyer: int, line_id: int) -> None:
    """Take out this line, and those of like items at its price."""
    for pile in contents.piles(lock_cart(buyer).values()):
        if line_id in (line_ids := [line.pk for line in pile]):
            return remove(buyer=buyer, line_ids=line_ids)
    raise NotInCart


def lock_cart(buyer: int) -> dict[int, CartLine]:
    """Its lines, by listing id."""
    if locks.lock_player(buyer).is_frozen:
        raise PlayerFrozen
    return {line.listing_id: line for line in contents.lines_of(buyer)}


def _save(lines: list[CartLine], held: dict[int, CartLine], *, needs_more: bool = False) -> None:
    _drop_ended(lines, held)
    if needs_more or len({*held, *(line.listing_id for line in lines)}) > MOST_LINES:
        raise CartFull(f"A cart holds at most {MOST_LINES} listings")
    for line in lines:
        line.added_at = clock.now()
    CartLine.objects.bulk_create(
        lines,
        update_conflicts=True,
        unique_fields=["buyer", "listing"],
        update_fields=["price", "quantity", "added_at"],
    )


def _drop_ended(lines: list[CartLine], held: dict[int, CartLine]) -> None:
    """A line for an earlier listing of the same asset has ended, and would bar the checkout."""
    current = {line.listing.asset_id: line.listing_id for line in lines}
    ended = [pk for pk, each in held.items() if current.get(each.listing.asset_id, pk) != pk]
    if ended:
        CartLine.objects.filter(pk__in=[held.pop(pk).pk for pk in ended]).delete()
