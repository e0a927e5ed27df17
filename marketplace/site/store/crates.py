"""What a crate can hold. It has a page of its own, since many crates are not on the market."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from economy.catalog import odds
from economy.catalog.models import ItemDef


@never_cache
@require_safe
def show(request: HttpRequest, itemdefid: int) -> HttpResponse:
    crate = ItemDef.objects.filter(pk=itemdefid).first()
    if crate is None or crate.is_secret or not odds.is_crate(crate):
        raise Http404
    context = {"item": crate, "odds": odds.of_crates([crate]).get(crate.pk)}
    return render(request, "site/store/crate.html", context)
