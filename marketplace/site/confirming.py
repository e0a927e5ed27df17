"""The site asks before it acts at a price far from the usual one.

The form is carried out in full and then undone, so what the player is shown is what would happen.
Their answer names what they saw, and is good for that alone.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import escape
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from economy.base import keys
from economy.base.errors import Refusal
from economy.base.numbers import format_money, format_number
from economy.catalog.models import ItemDef
from marketplace.site import access
from offers.protection import warnings
from offers.protection.warnings import Deal, FarOff, Part
from offers.sales import Receipt

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

FIELD = "confirmed"
# A busy item's usual price moves by cents while the player reads.
DRIFT_PERCENT = 10


class Act(NamedTuple):
    """The sentences for what becomes of an item's units, at once or later."""

    done: "StrOrPromise"
    waiting: "StrOrPromise"
    button: "StrOrPromise"

    def tell(self, deal: Deal) -> str:
        units, price = format_number(deal.units), format_money(deal.price)
        if deal.units > 1:
            price = _("%(price)s each") % {"price": price}
        sentence = escape(self.done if deal.is_done else self.waiting)
        return mark_safe(sentence % {"units": units, "price": f"<strong>{escape(price)}</strong>"})


LISTING = Act(
    _("%(units)s would be sold at once for %(price)s."),
    _("%(units)s would be listed at %(price)s."),
    _("List at this price"),
)
ACCEPTING = Act(_("%(units)s would be sold for %(price)s."), "", _("Sell at this price"))
BUYING = Act(_("%(units)s would be bought for %(price)s."), "", _("Buy at this price"))
OFFERING = Act("", _("You would offer %(price)s for %(units)s."), _("Offer this price"))
BIDDING = Act(
    _("%(units)s would be bought at once for %(price)s."),
    _("%(units)s would be wanted at %(price)s."),
    _("Bid this price"),
)


class Unconfirmed(Refusal):
    code = "unusual_price"
    message = "That price is far from the usual one"

    def __init__(self, act: Act, far_off: list[FarOff], answer: str) -> None:
        super().__init__()
        self.act, self.far_off, self.answer = act, far_off, answer


def require(
    request: HttpRequest,
    act: Act,
    *,
    price: int,
    receipts: Sequence[Receipt] = (),
    waiting: Mapping[int, int] | None = None,
) -> None:
    """Call inside an action, after its service. If this raises, the action is undone."""
    require_of_parts(request, act, [Part(price, receipts, waiting or {})])


def require_of_parts(request: HttpRequest, act: Act, parts: Sequence[Part]) -> None:
    """One question for an act that names several prices."""
    far_off = warnings.find(parts)
    form = [request.path, form_fields(request)]
    shown = {
        keys.digest(ascii([form, each.itemdefid, each.deals]))[:12]: each.usual_price
        for each in far_off
    }
    seen = dict(word.partition(":")[::2] for word in request.POST.get(FIELD, "").split())
    if not all(_is_close(seen.get(key, ""), usual) for key, usual in shown.items()):
        raise Unconfirmed(act, far_off, " ".join(f"{key}:{usual}" for key, usual in shown.items()))


def form_fields(request: HttpRequest) -> list[tuple[str, list[str]]]:
    """What the player filled in, which is the same before and after they confirm it."""
    own = ("csrfmiddlewaretoken", FIELD)
    return sorted((name, values) for name, values in request.POST.lists() if name not in own)


def ask(request: HttpRequest, question: Unconfirmed, *, page: str) -> HttpResponse:
    """With scripts on, the question goes into the form. Otherwise it has a page of its own."""
    items = ItemDef.objects.in_bulk([each.itemdefid for each in question.far_off])
    context = {
        "question": question,
        "rows": [
            (items[each.itemdefid], each, map(question.act.tell, each.deals))
            for each in question.far_off
        ],
        "is_asked_again": FIELD in request.POST,
        "directions": {each.is_too_low for each in question.far_off},
        "hours": settings.PURCHASE_TRADE_LOCK_HOURS,
        "fields": form_fields(request),
        "page": page,
    }
    name = "question" if access.is_htmx(request) else "page"
    response = render(request, f"site/confirming/{name}.html", context)
    response["X-Error-Code"] = question.code
    return response


def _is_close(seen: str, usual_price: int) -> bool:
    is_number = seen.isdecimal() and len(seen) < 20
    return is_number and 100 * abs(int(seen) - usual_price) <= DRIFT_PERCENT * usual_price
