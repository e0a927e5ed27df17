"""Offers received and sent."""

from functools import partial
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from economy.catalog.models import ItemDef
from economy.ledger.marks import trade_locks
from economy.players.models import Player
from marketplace.site import confirming, pages, tag_labels, typed, wording
from marketplace.site.access import signed_in
from marketplace.site.actions import action
from marketplace.site.haggling.badges import BADGES
from offers import haggling, inbox
from offers.inbox import OfferView
from offers.models import Listing, Offer

OFFERS_PER_PAGE = 25
_TONES: dict[int, str] = {Offer.Status.ACCEPTED: "success", Offer.Status.DECLINED: "error"}


class Row(NamedTuple):
    offer: OfferView
    item: ItemDef
    listing: Listing | None = None

    @property
    def is_active(self) -> bool:
        return self.offer.status == Offer.Status.ACTIVE

    @property
    def is_countered(self) -> bool:
        """Whether its counter-offer is still open."""
        return self.offer.counter is not None and self.offer.counter.is_open

    @property
    def is_sold(self) -> bool:
        return (self.offer.counter or self.offer).status == Offer.Status.ACCEPTED

    @property
    def status(self) -> str:
        if self.offer.counter:
            return str(BADGES[self.offer.counter.status][0])
        return _(Offer.Status(self.offer.status).label)

    @property
    def tone(self) -> str:
        if self.offer.counter:
            return BADGES[self.offer.counter.status][1]
        return _TONES.get(self.offer.status, "")

    @property
    def sale_price(self) -> int:
        return min((self.offer.counter or self.offer).price, self.offer.asking_price)

    @property
    def gap(self) -> int:
        return self.offer.asking_price - self.sale_price

    @property
    def gap_percent(self) -> int:
        return round(100 * self.gap / self.offer.asking_price)


@require_safe
@signed_in
def show(request: HttpRequest, player: Player, is_sent: bool) -> HttpResponse:
    read = inbox.read_sent if is_sent else inbox.read_received
    total = partial(inbox.count_sent if is_sent else inbox.count_received, player.steamid)
    found = pages.read(request, partial(read, player.steamid), size=OFFERS_PER_PAGE, total=total)
    tag_labels.expect(request, (offer.asset_tags for offer in found.rows))
    listings = (
        Listing.objects.select_related("itemdef", "asset")
        .annotate(seller_lock_end=trade_locks.seller_lock_end("seller"))
        .in_bulk({offer.listing_id for offer in found.rows})
    )
    pairs = [(offer, listings[offer.listing_id]) for offer in found.rows]
    context = {
        "rows": [Row(offer, listing.itemdef, listing) for offer, listing in pairs],
        "has_next": found.has_next,
        "is_sent": is_sent,
    }
    return render(request, "site/account/offers.html", context)


@action
def accept(request: HttpRequest, player: Player, offer_id: int) -> str:
    seen = typed.parse_price(request.POST.get("price", "0"), least=0)
    sold = [haggling.accept_offer(seller=player.steamid, offer_id=offer_id, least_price=seen)]
    confirming.require(request, confirming.ACCEPTING, price=sold[0].price, receipts=sold)
    words = {"price": wording.paid(sold), "amount": wording.earned(sold)}
    return _("Sold for %(price)s. After the fee you received %(amount)s.") % words


@action
def decline(request: HttpRequest, player: Player, offer_id: int) -> str:
    haggling.decline_offer(seller=player.steamid, offer_id=offer_id)
    return _("The offer is declined.")


@action
def remove(request: HttpRequest, player: Player, offer_id: int) -> str:
    haggling.remove_offer(buyer=player.steamid, offer_id=offer_id)
    return _("Your offer is removed.")
