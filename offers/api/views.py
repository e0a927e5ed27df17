"""The door: authenticate, count, parse, call the route's handler, and render."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from economy.base import wire
from economy.base.errors import Busy, InvalidInput, Refusal
from offers.api import envelope, fields, rate_limits, tokens
from offers.api.routing import Call, Route


class RouteView(APIView):
    route: Route
    parser_classes = permission_classes = ()
    renderer_classes = (JSONRenderer,)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """Every reply is JSON, whatever is asked for."""
        return None, "application/json"

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """There are no formats, versions or permissions to settle."""
        self.perform_authentication(request)
        self.check_throttles(request)

    def check_throttles(self, request: Request) -> None:
        address = request.META.get("REMOTE_ADDR", "")
        caller = rate_limits.caller_at(address) if self.route.is_open else request.user
        rate_limits.spend(self.route.name, caller, self.headers, most=self.route.most_calls)
        if self.route.calls_steam:
            rate_limits.spend_steam_quota(self.route.name, caller, self.headers)

    def answer(self, request: Any, **in_path: str) -> HttpResponse:
        route = self.route
        steamid = 0 if route.is_open else request.user
        key = request.META.get("HTTP_IDEMPOTENCY_KEY")
        call = Call(route, steamid, key, self.headers, tokens.sent_with(request))
        given = wire.read_parameters(request._request).values
        fields.check_nesting(given)
        with _in_the_words_of(route):
            arguments = fields.read(route.fields, wire.Parameters(given | in_path))

        def work() -> Any:
            with _in_the_words_of(route):
                return route.handler(call, **arguments)

        if route.is_bare:
            return envelope.bare(work())
        if route.method != "post" or route.replays_itself:
            return envelope.success(work())
        asked = fields.without_unused_additions(route.fields, arguments)
        return envelope.success(call.once(asked, work))

    def handle_exception(self, exc: Exception) -> Any:
        return envelope.failure(exc, self.route.name)


def view_for(route: Route) -> Callable[..., HttpResponse]:
    members = {
        "route": route,
        "authentication_classes": () if route.is_open else (tokens.BearerAuthentication,),
        # Not even HEAD, which would mark offers read without showing them.
        "http_method_names": [route.method],
        route.method: RouteView.answer,
    }
    view: Any = type(route.handler.__name__, (RouteView,), members)
    return view.as_view()


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return envelope.failure(envelope.NoSuchRoute(), request.path_info)


@csrf_exempt
def no_such_provider(request: HttpRequest) -> HttpResponse:
    return envelope.failure(InvalidInput("Invalid provider"), request.path_info)


@contextmanager
def _in_the_words_of(route: Route) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        for kind, words in route.wording.items():
            if isinstance(refusal, kind) and not isinstance(refusal, Busy):
                refusal.args = (words,)
        raise
