"""The OpenAPI schema, and the page that browses it."""

from functools import cache

import orjson
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe


@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_generate(), "application/json")


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html", {"site_name": settings.SITE_NAME})


@cache
def _generate() -> bytes:
    # Imported here, since most workers are never asked and it takes memory.
    from drf_spectacular.generators import SchemaGenerator

    return orjson.dumps(SchemaGenerator(urlconf="offers.api.urls").get_schema(public=True))
