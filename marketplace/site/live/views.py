from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, parse_int
from marketplace.site.live import changes, watching

_HEADERS = {"Cache-Control": "no-store", "Content-Type": "application/json"}


@require_safe
def poll(request: HttpRequest) -> HttpResponse:
    """It says only whether something changed, never what."""
    try:
        topics = watching.topics_in(request.GET.get("ticket", ""))
        after = parse_int(request.GET.get("after"), "after", most=INT64_MAX)
    except InvalidInput as refusal:
        return HttpResponse(str(refusal), "text/plain", status=400)
    has_changed, cursor = changes.of_process.since(after, (*topics, changes.EVERYTHING))
    answer = f'{{"changed":{"true" if has_changed else "false"},"cursor":"{cursor}"}}'
    return HttpResponse(answer, headers=_HEADERS)


@never_cache
@require_safe
def frame(request: HttpRequest) -> HttpResponse:
    """A page with no content, for those of which only the masthead is redrawn."""
    return render(request, "site/base.html")
