"""Tells drf-spectacular what a `Route` declares."""

import inspect
from typing import Any, get_type_hints

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from offers.api import envelope, fields
from offers.api.fields import Field
from offers.api.routing import LONGEST_IDEMPOTENCY_KEY, Route

_TEXT = {"type": "string"}
_IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {**_TEXT, "minLength": 1, "maxLength": LONGEST_IDEMPOTENCY_KEY},
    OpenApiParameter.HEADER,
    description="A repeat with the same key gets the first answer and does nothing",
)


class RouteSchema(AutoSchema):
    view: Any

    @property
    def route(self) -> Route:
        return self.view.route

    def get_operation_id(self) -> str:
        is_first = self.path == self.route.name
        last_word = self.path.rpartition("/")[2].strip("{}")
        return self.route.handler.__name__ + ("" if is_first else f"_{last_word}")

    def get_tags(self) -> list[str]:
        return [self.route.topic]

    def get_summary(self) -> str:
        return self._docstring()[0]

    def get_description(self) -> str:  # type: ignore[override]  # as AutoSchema has it
        return self._docstring()[2].replace("\n", " ")

    def get_auth(self) -> list[Any]:
        return [] if self.route.is_open else [{"token": []}]

    def get_override_parameters(self) -> list[Any]:
        code = OpenApiParameter(
            "X-Error-Code",
            str,
            OpenApiParameter.HEADER,
            description="The failure's stable name",
            response=list(self._failures()),
        )
        wait = OpenApiParameter(
            "Retry-After", int, OpenApiParameter.HEADER, description="Seconds", response=[429, 503]
        )
        if self.method == "POST":
            return [_IDEMPOTENCY_KEY, code, wait]
        parameters = []
        for field in self.route.fields.values():
            if f"{{{field.name}}}" in self.path:
                parameters.append(_parameter(field, OpenApiParameter.PATH))
            elif f"{{{field.name}}}" not in "".join(self.route.paths):
                parameters.append(_parameter(field, OpenApiParameter.QUERY))
        return [*parameters, code, wait]

    def get_request_serializer(self) -> Any:
        body = fields.object_schema(self.route.fields.values())
        if any(field.schema["type"] == "array" for field in self.route.fields.values()):
            return {"application/json": body}
        return {"application/json": body, "application/x-www-form-urlencoded": body}

    def get_response_serializers(self) -> Any:
        content = resolve_type_hint(get_type_hints(self.route.handler)["return"])
        message = _object(message=_TEXT) if envelope.wraps_its_failures(self.path) else _TEXT
        success = content if self.route.is_bare else _envelope(content, is_success=True)
        responses = {200: OpenApiResponse(success, "Done")}
        for status, meaning in self._failures().items():
            responses[status] = OpenApiResponse(_envelope(message, is_success=False), meaning)
        return responses

    def _failures(self) -> dict[int, str]:
        failures = {400: "Refused; no money or item moved"}
        if not self.route.is_open:
            failures[401] = "No token, or a dead one; log in again"
        elif self.method == "POST":
            failures[403] = "The API key or the ticket is refused"
        if "{" in self.path:
            failures[404] = "The path is not one of the API's"
        return failures | {429: "Too many requests", 503: "Busy or paused; try again"}

    def _docstring(self) -> tuple[str, str, str]:
        return (inspect.getdoc(self.route.handler) or "").partition("\n\n")


def drop_final_slashes(endpoints: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    return [(path.rstrip("/"), *rest) for path, *rest in endpoints]


def _parameter(field: Field, location: Any) -> OpenApiParameter:
    is_required = field.default is fields.REQUIRED or location == OpenApiParameter.PATH
    aliases = "".join(f"; also read as `{alias}`" for alias in field.aliases)
    return OpenApiParameter(
        field.name,
        field.schema,
        location,
        required=is_required,
        description=field.meaning + aliases,
        default=None if is_required else field.default or None,
    )


def _envelope(content: dict[str, Any], *, is_success: bool) -> dict[str, Any]:
    return _object(
        err={"type": "boolean", "enum": [not is_success]},
        success={"type": "boolean", "enum": [is_success]},
        content=content,
        **({} if is_success else {"message": _TEXT}),
    )


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}
