"""A seller's page. One with nothing for sale has no name, so it tells nobody who plays."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from marketplace.site import pages, tag_labels, typed
from offers import book
from offers.search import sellers

LISTINGS_PER_PAGE = 24
SORTS = {
    "": _("Newest first"),
    "cheapest": _("Price, low to high"),
    "dearest": _("Price, high to low"),
    "name": _("Name"),
}


@never_cache
@require_safe
def show(request: HttpRequest, steamid: int) -> HttpResponse:
    names = book.open_listings().filter(seller=steamid).values_list("seller__name", flat=True)[:1]
    if not names:
        return render(request, "site/market/no_seller.html", status=404)
    search, sort = typed.parse_search(request.GET.get("q", "")), request.GET.get("sort", "")
    listings = sellers.listings_by(steamid, search=search, sort=sort)
    found = pages.of_rows(request, listings, size=LISTINGS_PER_PAGE)
    tag_labels.expect(request, (each.asset.tags for each in found.rows))
    context = {
        "steamid": steamid,
        "name": names[0] or _("A player"),
        "listings": found,
        "search": search,
        "sort": sort,
        "sorts": SORTS,
    }
    return render(request, "site/market/seller.html", context)
