"""Static files under hashed names, compressed. Both happen at first use, so nothing is built."""

import gzip
import hashlib
import re
from functools import lru_cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers
from whitenoise.compress import Compressor
from whitenoise.middleware import WhiteNoiseMiddleware

from marketplace.operations.compression import accepts_gzip

FOR_A_YEAR = f"public, max-age={365 * 86400}, immutable"
_HASHED = re.compile(r"(?P<stem>.+)\.[0-9a-f]{12}(?P<suffix>\.\w+)")
_MOST_FILES = 2000
_compressor = Compressor(quiet=True)


class Storage(StaticFilesStorage):
    @lru_cache(_MOST_FILES)  # noqa: B019 - there is one storage, for the life of the process
    def url(self, name: str | None) -> str:
        return super().url(_hashed(name or ""))


class Middleware(WhiteNoiseMiddleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if not request.path_info.startswith(self.static_prefix):
            return self.get_response(request)
        asked = name = request.path_info.removeprefix(self.static_prefix)
        if (match := _HASHED.fullmatch(asked)) and self.static_prefix + asked not in self.files:
            name = match["stem"] + match["suffix"]
            request.path_info = self.static_prefix + name
        response = super().__call__(request)
        if response.status_code != 200 or request.method != "GET":
            return response
        if _compressor.should_compress(name):
            patch_vary_headers(response, ["Accept-Encoding"])
            if accepts_gzip(request):
                response = _compressed(name, response)
        # A page from before an upgrade gets today's file, which must not be kept under its name.
        if asked != name and asked == _hashed(name):
            response["Cache-Control"] = FOR_A_YEAR
        return response


def _compressed(name: str, plain: HttpResponseBase) -> HttpResponse:
    plain.file_to_stream.close()  # type: ignore[attr-defined]
    response = HttpResponse(_gzipped(name), headers=plain.headers)
    response["Content-Encoding"], response["Content-Length"] = "gzip", len(response.content)
    response["ETag"] = f"W/{plain['ETag']}"
    return response


@lru_cache(_MOST_FILES)
def _hashed(name: str) -> str:
    stem, dot, suffix = name.rpartition(".")
    if not (dot and finders.find(name)):
        return name
    return f"{stem}.{hashlib.sha256(_read(name)).hexdigest()[:12]}.{suffix}"


@lru_cache(_MOST_FILES)
def _gzipped(name: str) -> bytes:
    return gzip.compress(_read(name), mtime=0)


def _read(name: str) -> bytes:
    return Path(str(finders.find(name))).read_bytes()
