"""Compressing pages. Django's middleware does it for all but the market's, which are busier."""

import gzip
import re

from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers

QUICKEST = 1  # of gzip's levels: a third of the usual time, for a quarter more bytes
_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(?![.0-9]*[1-9]))")


def accepts_gzip(request: HttpRequest) -> bool:
    return bool(_GZIP.search(request.META.get("HTTP_ACCEPT_ENCODING", "")))


def compress_quickly(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """Only for a page with no secret in it: this does not pad against BREACH, as Django does."""
    if accepts_gzip(request):
        response.content = gzip.compress(response.content, QUICKEST, mtime=0)
        response["Content-Encoding"] = "gzip"
        patch_vary_headers(response, ["Accept-Encoding"])
    return response
