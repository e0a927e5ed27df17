"""What a form comes to, as it is typed. The server works it out, so there is one rule for fees."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from economy.base.errors import Refusal
from marketplace.site import typed, wording


@require_safe
def show(request: HttpRequest, is_selling: bool) -> HttpResponse:
    context: dict[str, Any] = {"is_selling": is_selling, "price": None}
    try:
        context["quantity"] = typed.parse_quantity(request.GET.get("quantity") or "1")
        if price := request.GET.get("price", "").strip():
            context["price"] = typed.parse_price(price)
    except Refusal as refusal:
        context["problem"] = wording.refusal_sentence(refusal)
    return render(request, "site/market/sums.html", context)
