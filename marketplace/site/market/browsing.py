"""The market's front page. Its address holds the whole search, so it can be shared."""

from functools import partial
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from django_htmx.http import replace_url

from economy.base.errors import Refusal
from economy.base.numbers import format_money
from economy.catalog.labels import Label, Labels
from marketplace.operations.compression import compress_quickly
from marketplace.site import pages, tag_labels, typed, wording
from marketplace.site.live import changes
from marketplace.site.page_cache import parts
from marketplace.site.page_cache.parts import Part
from marketplace.site.page_cache.store import depends_on
from offers import summaries
from offers.paging import Page
from offers.summaries import Card, Filters, Sort

MOST_TAGS = typed.MOST_TAGS
MOST_COUNTED = 500
LATEST_SALES = 4


class Chip(NamedTuple):
    """A filter in force, and the address of the same search without it."""

    label: str
    url: str


@never_cache
@require_safe
def show(request: HttpRequest) -> HttpResponse:
    context = {
        "search": parts.fetch(request, parts.address_of(request), _draw_search).html,
        "just_sold": parts.fetch(request, "just sold", _draw_just_sold).html,
    }
    page = compress_quickly(request, render(request, "site/market/market.html", context))
    return replace_url(page, _address(request.GET))


def _draw_just_sold(request: HttpRequest) -> Part:
    depends_on(changes.MARKET)
    context = {"latest_sales": summaries.latest_sales(count=LATEST_SALES)}
    return parts.draw(request, "site/market/just_sold.html", context)


def _draw_search(request: HttpRequest) -> Part:
    filters, problems = _read_filters(request.GET)
    sort = request.GET.get("sort", "")
    sort = sort if sort in Sort.values else Sort.FOR_SALE
    read_cards = partial(summaries.cards, filters, sort=sort)
    count_cards = partial(summaries.count_cards, filters)
    cards = pages.read(request, read_cards, size=summaries.CARDS_PER_PAGE, total=count_cards)
    if cards.has_next or not filters.search:
        count = count_cards(most=MOST_COUNTED + 1)
    else:  # the last page tells, which spares searching twice
        count = pages.page_index(request) * summaries.CARDS_PER_PAGE + len(cards.rows)
    labels = tag_labels.of(request)
    context = {
        "filters": filters,
        "problems": problems,
        "chips": _chips(request.GET, filters, labels),
        "sort": sort,
        "sorts": Sort.choices,
        "cards": cards,
        "count": min(count, MOST_COUNTED),
        "has_more": count > MOST_COUNTED,
        "facets": partial(_facets, labels),  # read only if the filters are not remembered
    }
    depends_on(*_topics(filters, cards, count))
    return parts.draw(request, "site/market/search.html", context)


def _topics(filters: Filters, cards: Page[Card], count: int) -> list[str]:
    """Trade in other items cannot change a search by name or tag that shows all it finds."""
    is_by_name_or_tag = filters == Filters(search=filters.search, tags=filters.tags)
    if is_by_name_or_tag and count == len(cards.rows):
        return [changes.of_item(each.itemdef.pk) for each in cards.rows]
    return [changes.MARKET]


def _read_filters(query: QueryDict) -> tuple[Filters, set[str]]:
    """A price that cannot be read is left out, and the page says so."""
    bounds, problems = {}, set()
    for name in ("min", "max"):
        try:
            if text := query.get(name, "").strip():
                bounds[name] = typed.parse_price(text, least=0)
        except Refusal as refusal:
            problems.add(wording.refusal_sentence(refusal))
    filters = Filters(
        search=typed.parse_search(query.get("q", "")),
        tags=typed.parse_tags(query.getlist("tag")),
        least_price=bounds.get("min"),
        most_price=bounds.get("max"),
        only_for_sale=query.get("for-sale") == "1",
    )
    return filters, problems


def _facets(labels: Labels) -> list[list[tuple[Label, int]]]:
    """For each category, its tags and how many items have them."""
    counts = {each.tag: each.items for facet in summaries.tag_facets() for each in facet.tags}
    return [[(each, counts[each.tag]) for each in group] for group in labels.by_category(counts)]


def _chips(query: QueryDict, filters: Filters, labels: Labels) -> list[Chip]:
    named = {each.tag: str(each) for each in labels.shown(filters.tags)} if filters.tags else {}
    chips = [
        Chip(named.get(tag, tag), _address(query, without=("tag", tag))) for tag in filters.tags
    ]
    for name, words, cents in (
        ("min", _("From %(price)s"), filters.least_price),
        ("max", _("Up to %(price)s"), filters.most_price),
    ):
        if cents is not None:
            without = (name, str(query[name]))
            label = words % {"price": format_money(cents)}
            chips.append(Chip(label, _address(query, without=without)))
    if filters.only_for_sale:
        chips.append(Chip(_("For sale now"), _address(query, without=("for-sale", "1"))))
    return chips


def _address(query: QueryDict, *, without: tuple[str, str] | None = None) -> str:
    """The first page of this search, less the blank and default fields that a form sends."""
    left_out = (without, ("sort", Sort.FOR_SALE))
    pairs = [(name, value) for name, values in query.lists() for value in values]
    kept = [each for each in pairs if each[1] and each[0] != "page" and each not in left_out]
    return f"/?{urlencode(kept)}" if kept else "/"
