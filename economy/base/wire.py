"""Reads a call in the style of Steam's Web API, in any of the forms that callers send."""

import re
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from urllib.parse import parse_qsl

import orjson
from django.core.exceptions import SuspiciousOperation
from django.core.files.uploadhandler import MemoryFileUploadHandler
from django.http import HttpRequest
from django.http.multipartparser import MultiPartParser, MultiPartParserError

from economy.base.errors import InvalidInput
from economy.base.parsing import UINT64_MAX, parse_bool, parse_int, parse_steamid, parse_text

MAX_BODY_BYTES = 2**20
MAX_FIELDS = 5000  # Django holds a multipart body to 1000


class RequestTooLarge(InvalidInput):
    code = "request_too_large"
    message = f"A request can have at most {MAX_BODY_BYTES} bytes and {MAX_FIELDS} parameters"


@dataclass(frozen=True)
class Parameters:
    """Typed access. An empty value counts as absent; without a default, absence is refused."""

    values: dict[str, Any]  # as sent, the key included; a repeated name gives a list

    def __contains__(self, name: str) -> bool:
        return self.values.get(name) not in (None, "")

    def raw(self, name: str, default: Any = None) -> Any:
        if name in self:
            return self.values[name]
        if default is None:
            raise InvalidInput(f"{name} is required")
        return default

    def integer(
        self, name: str, default: int | None = None, *, least: int = 0, most: int = UINT64_MAX
    ) -> int:
        if default is not None and name not in self:
            return default
        return parse_int(self.raw(name), name, least=least, most=most)

    def steamid(self, name: str = "steamid") -> int:
        return parse_steamid(self.raw(name), name)

    def flag(self, name: str, default: bool = False) -> bool:
        return parse_bool(self.raw(name, default), name)

    def text(self, name: str, default: str | None = None, *, longest: int = 1000) -> str:
        return parse_text(self.raw(name, default), name, longest=longest)

    def array(self, name: str) -> list[Any]:
        """Read `name[0]`, `name[1]`..., a JSON array, a repeated name or one bare value."""
        if name in self:
            value = self.values[name]
            return value if isinstance(value, list) else [value]
        element = re.compile(rf"{re.escape(name)}\[.*\]", re.DOTALL)
        count = sum(1 for each in self.values if element.fullmatch(each))
        try:
            return [self.values[f"{name}[{index}]"] for index in range(count)]
        except KeyError:
            raise InvalidInput(f"{name} must be numbered from {name}[0], with no gaps") from None

    def integers(self, name: str, *, least: int = 0, most: int = UINT64_MAX) -> list[int]:
        return [parse_int(each, name, least=least, most=most) for each in self.array(name)]


def read_parameters(request: HttpRequest) -> Parameters:
    """The query and the body together; the body wins. The view must not touch `request.POST`."""
    query = _read_form(request.META.get("QUERY_STRING", "").encode("latin-1", "replace"))
    return Parameters(query | _read_body(request))


def parse_json(text: str | bytes, name: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise InvalidInput(f"{name} is not valid JSON (at character {error.pos})") from None


def parse_object(value: object, name: str) -> dict[str, Any]:
    """Read a JSON object, or text that holds one."""
    if isinstance(value, str | bytes):
        value = parse_json(value, name)
    if not isinstance(value, dict):
        raise InvalidInput(f"{name} must be a JSON object")
    return value


def _read_body(request: HttpRequest) -> dict[str, Any]:
    # Django gives an empty body where there is no Content-Length.
    is_chunked = request.META.get("HTTP_TRANSFER_ENCODING", "").lower() == "chunked"
    stream = request.META["wsgi.input"] if is_chunked else request
    try:
        body = stream.read(MAX_BODY_BYTES + 1)
    except OSError:
        raise InvalidInput("The body could not be read") from None
    if len(body) > MAX_BODY_BYTES:
        raise RequestTooLarge
    if not body:
        return {}
    if request.content_type == "multipart/form-data":
        return _read_multipart(body, request.META["CONTENT_TYPE"])
    if body.lstrip().startswith(b"{"):
        return parse_object(body, "The body")
    return _read_form(body)


def _read_form(encoded: bytes) -> dict[str, Any]:
    # Bytes that are not UTF-8 become lone surrogates, which every typed reader refuses.
    text = encoded.decode(errors="surrogateescape")
    try:
        pairs = parse_qsl(
            text, keep_blank_values=True, errors="surrogateescape", max_num_fields=MAX_FIELDS
        )
    except ValueError:
        raise RequestTooLarge from None
    return _gather(pairs)


def _read_multipart(body: bytes, content_type: str) -> dict[str, Any]:
    headers = {"CONTENT_TYPE": content_type, "CONTENT_LENGTH": len(body)}
    try:
        parser = MultiPartParser(headers, BytesIO(body), [MemoryFileUploadHandler()], "utf-8")
        fields, files = parser.parse()
    except (MultiPartParserError, SuspiciousOperation, LookupError, ValueError):
        raise InvalidInput("The multipart body is broken, or has too many parts") from None
    pairs = [(name, value) for name, values in fields.lists() for value in values]
    for name, uploads in files.lists():
        pairs += [(name, upload.read().decode(errors="surrogateescape")) for upload in uploads]
    return _gather(pairs)


def _gather(pairs: list[tuple[str, str]]) -> dict[str, Any]:
    gathered: dict[str, list[str]] = {}
    for name, value in pairs:
        gathered.setdefault(name, []).append(value)
    return {name: values[0] if len(values) == 1 else values for name, values in gathered.items()}
