from django.http import HttpRequest, HttpResponse
from django.urls import re_path
from django.views.decorators.csrf import csrf_exempt

from economy.callbacks import (
    appearances,
    contents,
    door,
    price_list,
    purchases,
    refunds,
    support_commands,
    support_history,
    trading,
)
from economy.callbacks.calls import Method

METHODS: list[Method] = [
    *contents.METHODS,
    *appearances.METHODS,
    *trading.METHODS,
    *price_list.METHODS,
    *purchases.METHODS,
    *refunds.METHODS,
    *support_history.METHODS,
    *support_commands.METHODS,
]
_METHOD_BY_NAME = {method.name: method for method in METHODS}


@csrf_exempt
def asset_server(request: HttpRequest, name: str = "") -> HttpResponse:
    if method := _METHOD_BY_NAME.get(name):
        return door.serve(request, method)
    return door.refuse_unknown_method(request)


urlpatterns = [
    # A base URL that was pasted with its final slash gives two.
    re_path(r"^assetapi/+(?P<name>\w+)/v0*1/?$", asset_server),
    re_path(r"^assetapi(?:/|$)", asset_server),
]
