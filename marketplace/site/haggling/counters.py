from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from economy.base.numbers import format_money
from economy.players.models import Player
from marketplace.site import confirming, typed
from marketplace.site.actions import action
from marketplace.site.market import receipts
from offers.counters import service

COUNTERING = confirming.Act(
    "",
    gettext_lazy("The buyer could take %(units)s for %(price)s."),
    gettext_lazy("Counter at this price"),
)


@action
def make(request: HttpRequest, player: Player, offer_id: int) -> str:
    price = typed.parse_price(request.POST.get("price", ""))
    counter = service.counter_offer(seller=player.steamid, offer_id=offer_id, price=price)
    # The seller will not be there when it is taken, so they are asked now.
    waiting = {counter.offer.listing.itemdef_id: 1}
    confirming.require(request, COUNTERING, price=price, waiting=waiting)
    return _("Your counter-offer of %(price)s is with the buyer.") % {"price": format_money(price)}


@action
def accept(request: HttpRequest, player: Player, offer_id: int) -> str:
    seen = typed.parse_price(request.POST.get("price", ""))
    receipt = service.accept_counter(buyer=player.steamid, offer_id=offer_id, most_price=seen)
    confirming.require(request, confirming.BUYING, price=receipt.price, receipts=[receipt])
    return receipts.bought_sentence(receipt, seen=seen)


@action
def decline(request: HttpRequest, player: Player, offer_id: int) -> str:
    service.decline_counter(buyer=player.steamid, offer_id=offer_id)
    return _("The counter-offer is declined.")


@action
def withdraw(request: HttpRequest, player: Player, offer_id: int) -> str:
    service.withdraw_counter(seller=player.steamid, offer_id=offer_id)
    return _("Your counter-offer is withdrawn.")
