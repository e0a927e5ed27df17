"""The studio's pages, and the question that comes before a first trade."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from economy.players.models import Player
from marketplace.branding import pages, terms
from marketplace.site import access
from marketplace.site.sign_in import attempts, sessions


@require_safe
def show_page(request: HttpRequest, name: str) -> HttpResponse:
    page = pages.find(name)
    if page is None:
        raise Http404
    context: dict[str, object] = {"page": page}
    player = sessions.current_player(request) if name == terms.PAGE else None
    if player and terms.are_owed_by(player.steamid):
        back = attempts.safe_destination(request.GET.get("next", ""))
        context |= {"shown": terms.shown(), "back": back}
    elif player:
        context["acceptance"] = terms.last_acceptance(player.steamid)
    return render(request, "site/studio/page.html", context)


def interrupt(request: HttpRequest, *, have_changed: bool = False) -> HttpResponseBase:
    """With scripts on, the question goes into the form, which keeps its values."""
    response: HttpResponseBase
    if access.is_htmx(request):
        context = {"shown": terms.shown(), "have_changed": have_changed}
        response = render(request, "site/studio/question.html", context)
    else:
        if have_changed:
            messages.warning(request, _("The terms have just changed. Please read them again."))
        else:
            messages.info(request, _("Nothing was done yet. Please accept the terms first."))
        query = urlencode({"next": access.current_page(request)})
        response = access.redirect(request, f"{reverse('studio_page', args=[terms.PAGE])}?{query}")
    response["X-Error-Code"] = terms.TermsChanged.code if have_changed else "terms_not_accepted"
    return response


@require_POST
@access.signed_in
def accept(request: HttpRequest, player: Player) -> HttpResponseBase:
    if terms.are_owed_by(player.steamid):
        try:
            terms.accept(
                steamid=player.steamid,
                as_shown=request.POST.get("terms", ""),
                is_from_game=sessions.is_from_game(request),
            )
        except terms.TermsChanged:
            return interrupt(request, have_changed=True)
    if access.is_htmx(request):
        return render(request, "site/studio/accepted.html")
    messages.success(request, _("You have accepted the terms, and can trade now."))
    return access.redirect(request, access.current_page(request))
