"""Listing or repricing many items at once, each at a price of its own, after a preview."""

from typing import NamedTuple
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext, gettext_lazy, ngettext
from django.views.decorators.http import require_POST, require_safe

from economy.base.errors import InvalidInput, Refusal
from economy.base.numbers import format_money
from economy.base.parsing import parse_int
from economy.ledger.models import Asset
from economy.players.models import Player
from marketplace.site import access, actions, confirming, shown, tag_labels, typed, wording
from offers import book, listings, pricing
from offers.errors import InvalidPrice
from offers.protection.warnings import Part
from offers.selling import groups, markets
from offers.selling.groups import Group
from offers.selling.markets import Rule
from offers.stale_forms import selling
from offers.summaries import Quote

RULES = {
    Rule.SUGGESTED: gettext_lazy("Suggested"),
    Rule.UNDERCUT: gettext_lazy("Undercut by a cent"),
    Rule.MATCH_BID: gettext_lazy("Match the highest bid"),
}


class Row(NamedTuple):
    group: Group
    quote: Quote
    by_rule: int | None

    @property
    def price(self) -> int | None:
        """A price that is far from the usual one is named, but the seller has to type it."""
        is_safe = self.by_rule and not markets.is_bait(self.by_rule, self.quote)
        return self.by_rule if is_safe else None

    @property
    def meets_a_bid(self) -> bool:
        return bool(self.price and self.price <= (self.quote.highest_bid or 0))

    @property
    def proceeds(self) -> int:
        return pricing.after_fee(self.price) * self.group.units if self.price else 0


@require_POST
@access.signed_in
def choose(request: HttpRequest, player: Player) -> HttpResponseBase:
    """The preview has an address, which names each group by its first stack."""
    try:
        first_ids = [next(iter(each)) for each in shown.groups(request)]
    except Refusal as refusal:
        return actions.refuse(request, refusal)
    query = urlencode({"stack": first_ids}, doseq=True)
    return access.redirect(request, f"{reverse('price_preview')}?{query}")


@require_safe
@access.signed_in
def preview(request: HttpRequest, player: Player) -> HttpResponse:
    rule = next((each for each in Rule if each == request.GET.get("rule")), Rule.SUGGESTED)
    try:
        asset_ids = {parse_int(each, "stack") for each in request.GET.getlist("stack")}
    except InvalidInput:
        asset_ids = set()
    chosen = [g for g in groups.holding(player.steamid, asset_ids) if listings.is_listable(g.asset)]
    tag_labels.expect(request, (each.asset.tags for each in chosen))
    quotes = markets.quotes_for(player.steamid, [each.asset for each in chosen])
    rows, room = [], listings.MOST_ASSETS_PER_CALL
    for group in chosen:
        if (quote := quotes.get(group.asset.pk)) and len(group.members) <= room:
            room -= len(group.members)
            rows.append(Row(group, quote, markets.price_by(rule, quote)))
    context = {"rows": rows, "left_out": len(asset_ids) - len(rows), "rule": rule, "rules": RULES}
    total = sum(each.proceeds for each in rows)
    return render(request, "site/account/pricing.html", context | {"total": total})


@require_POST
@access.signed_in
def total(request: HttpRequest, player: Player) -> HttpResponse:
    """What the preview's form comes to, as it is typed."""
    try:
        prices, stacks = _typed_prices(request, player), shown.stacks(request)
    except Refusal as refusal:
        context: dict[str, object] = {"problem": wording.refusal_sentence(refusal)}
    else:
        units = {pk: each.units for pk, each in stacks.items() if each}
        net = (pricing.after_fee(price) * units.get(pk, 0) for pk, price in prices.items())
        context = {"total": sum(net)}
    return render(request, "site/account/pricing_total.html", context)


@actions.action
def apply(request: HttpRequest, player: Player) -> str:
    if not (prices := _typed_prices(request, player)):
        raise InvalidInput(gettext("Give at least one item a price"))
    stacks = {pk: each for pk, each in shown.stacks(request).items() if pk in prices}
    lots, changes = selling.list_at_prices(seller=player.steamid, shown=stacks, prices=prices)
    parts = [Part(lot.price, lot.receipts, book.units_listed(lot.asset_ids)) for lot in lots]
    confirming.require_of_parts(request, confirming.LISTING, parts)
    sentences = [shown.changes_sentence(changes)] if changes else []
    return " ".join(sentences + _outcome(parts))


def _typed_prices(request: HttpRequest, player: Player) -> dict[int, int]:
    """By asset id. A group whose price is left empty stays as it is."""
    prices: dict[int, int] = {}
    for group in shown.groups(request):
        first = next(iter(group))
        if text := request.POST.get(f"price-{first}", "").strip():
            try:
                prices |= dict.fromkeys(group, typed.parse_price(text))
            except InvalidPrice as refusal:
                own = Asset.objects.filter(pk=first, owner=player).select_related("itemdef").first()
                name = own and own.itemdef.shown_name
                raise InvalidPrice(f"{name}: {refusal}" if name else str(refusal)) from None
    return prices


def _outcome(parts: list[Part]) -> list[str]:
    sentences = []
    receipts = [each for part in parts for each in part.receipts]
    if sold := sum(each.quantity for each in receipts):
        sentences.append(wording.sold_at_once(sold, receipts))
    waiting = [(part.price, sum(part.waiting.values())) for part in parts]
    if count := sum(units for _, units in waiting):
        sentence = ngettext(
            "%(count)d item listed. When it sells, you receive %(amount)s.",
            "%(count)d items listed. When all have sold, you receive %(amount)s.",
            count,
        )
        net = sum(pricing.after_fee(price) * units for price, units in waiting)
        sentences.append(sentence % {"count": count, "amount": format_money(net)})
    return sentences or [gettext("Nothing more is listed.")]
