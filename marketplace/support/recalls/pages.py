"""The desk's pages for recalls: the list, the choice, and one recall from preview to result."""

from collections.abc import Callable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, F, Q, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int, parse_steamid
from economy.catalog.models import WALLET, ItemDef
from economy.inventory.errors import UnknownItem
from economy.ledger.models import Balance
from economy.players.models import Player
from marketplace.recalls import batches, service
from marketplace.recalls.models import FIGURES, Recall, Share, Source
from marketplace.support import roles
from marketplace.support.actions.recalls import StartRecall, StopRecall
from marketplace.support.pages.common import PAGE_SIZE, get_row, newest_first, render, staff_of
from marketplace.support.pages.confirming import ReasonForm
from marketplace.support.recalls import forms

# A small recall is finished by the request that asks for it, and a large one by beat.
SECONDS_IN_A_REQUEST = 2

_SUMS = {f"all_{name}": Sum(name, default=0) for name in FIGURES}


def list_recalls(request: HttpRequest) -> HttpResponse:
    page = newest_first(request, Recall.objects.select_related("currency"))
    items = ItemDef.objects.in_bulk({pk for recall in page.rows for pk in recall.itemdefids})
    rows = [(recall, [items[pk] for pk in recall.itemdefids]) for recall in page.rows]
    return render(request, "recalls/list", "Recalls", page=page, rows=rows)


def choose(request: HttpRequest) -> HttpResponse:
    roles.require(staff_of(request), StartRecall.permission)
    if request.method == "POST":
        form = forms.RecallForm(request.POST)
    elif "like" in request.GET:
        earlier = get_row(Recall.objects.all(), parse_int(request.GET["like"], "like"))
        form = forms.RecallForm(initial=forms.like(earlier))
    else:
        form = forms.RecallForm(initial=forms.suggested(request.GET))
    if form.is_valid():
        try:
            return _open(service.propose(**form.cleaned_data).pk)
        except (InvalidInput, UnknownItem) as refusal:
            form.add_error(None, f"{refusal}.")
    return render(request, "recalls/choose", "Recall what an exploit made", form=form)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    recall = get_row(Recall.objects.select_related("currency"), pk)
    if "again" in request.POST:
        roles.require(staff_of(request), StartRecall.permission)
        ticked = [parse_steamid(each) for each in request.POST.getlist("leave_out")]
        return _open(service.propose_again(recall, also_left_out=ticked).pk)
    form = ReasonForm(request)
    if form.submit(lambda: (StopRecall if "stop" in request.POST else StartRecall)(recall_id=pk)):
        return _open(pk)
    items = ItemDef.objects.in_bulk(recall.itemdefids)
    is_previewed = recall.status == Recall.Status.PREVIEWED
    return render(
        request,
        "recalls/recall",
        str(recall),
        recall=recall,
        form=form,
        items=[(items[each], worth) for each, worth in recall.terms.worth.items()],
        sources=[Source(each).label.lower() for each in recall.sources],
        totals=_totals(recall),
        failures=recall.shares.filter(status=Share.Status.FAILED).select_related("player")[:20],
        is_outdated=is_previewed and service.is_outdated(recall),
        has_more_been_made=is_previewed and service.has_more_been_made(recall),
        uncovered=_uncovered_refunds(recall) if is_previewed else 0,
        **_receivers(recall, request.GET.get("page")),
    )


def _open(recall_id: int) -> HttpResponse:
    batches.advance(recall_id, seconds=SECONDS_IN_A_REQUEST)
    return redirect("admin:recall", recall_id)


def _totals(recall: Recall) -> dict[str, int]:
    is_previewing = recall.status == Recall.Status.PREVIEWING
    waiting = Share.Status.NEW if is_previewing else Share.Status.PREVIEWED
    return recall.shares.aggregate(
        **_SUMS,
        players=Count("player", distinct=True),
        shares=Count("pk"),
        finished=Count("pk", filter=~Q(status=waiting)),
        failed=Count("pk", filter=Q(status=Share.Status.FAILED)),
    )


def _uncovered_refunds(recall: Recall) -> int:
    """The cents to refund beyond the first owners' credit, for those who lack most of theirs."""
    sold = recall.shares.filter(refunded__gt=0)
    wallets = Balance.objects.filter(currency=WALLET, player__in=sold.values("player"))
    credit = dict(wallets.values_list("player", F("available") + F("held")))
    refunds = sold.values_list("player").annotate(Sum("refunded"))
    pairs = ((refund, credit.get(steamid, 0)) for steamid, refund in refunds)
    return int(sum(refund - has for refund, has in pairs if has < refund / 2))


def _receivers(recall: Recall, page_number: str | None) -> dict[str, Any]:
    """Those who received the most come first."""
    by_player = (
        recall.shares.values("player").annotate(**_SUMS).order_by(-F("all_made"), "player_id")
    )
    page = Paginator(by_player, PAGE_SIZE).get_page(page_number)
    players = Player.objects.in_bulk([row["player"] for row in page])
    return {"page": page, "receivers": [(players[row["player"]], row) for row in page]}


PAGES: list[tuple[str, Callable[..., HttpResponse], str]] = [
    ("recalls/", list_recalls, "recalls"),
    ("recalls/new/", choose, "new_recall"),
    ("recalls/<int:pk>/", show, "recall"),
]
