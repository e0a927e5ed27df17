"""The field for the least offer, in the form that lists a stack."""

from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from economy.base.numbers import format_money
from marketplace.site import typed
from offers import book
from offers.least_prices import service


def save(request: HttpRequest, seller: int, asset_ids: list[int]) -> list[str]:
    """Return the sentences to show. A field left as the page showed it changes nothing."""
    text = request.POST.get("least", "").strip()
    if text == request.POST.get("shown-least", ""):
        return []
    price = typed.parse_price(text or "0", least=0)
    # What sold at once to a buy order is no longer listed.
    listed = book.open_listings().filter(asset__in=asset_ids).values_list("asset", flat=True)
    declined = [service.set_least_price(seller=seller, asset_id=pk, price=price) for pk in listed]
    if not declined:
        return []
    if not price:
        return [_("You will hear every offer.")]
    sentences = [_("You will hear no offer below %(price)s.") % {"price": format_money(price)}]
    if count := sum(declined):
        told = ngettext(
            "%(count)d lower offer is declined.", "%(count)d lower offers are declined.", count
        )
        sentences.append(told % {"count": count})
    return sentences
