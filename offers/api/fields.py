"""A route's parameters. One declaration both reads a value and describes it in the schema."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from economy.base.errors import InvalidInput, NotFound
from economy.base.parsing import INT64_MAX, parse_bool, parse_int, parse_text
from economy.base.wire import Parameters
from offers import pricing
from offers.tagged import bids

MOST_NESTING = 8
LAST_PAGE = 10_000
REQUIRED: Any = object()
DIGITS = {"type": "string", "pattern": "^[0-9]+$", "example": "1000001"}
DAYS_IN = {"1W": 7, "1M": 30, "3M": 91, "6M": 182, "1Y": 365, "5Y": 1826, "ALL": None}

_ID_OR_SLUG = re.compile(r"([0-9]{1,18})(-[\w-]*)?")


class MissingParameter(InvalidInput):
    code = "missing_parameter"


@dataclass(frozen=True)
class Field:
    name: str
    meaning: str
    schema: dict[str, Any]
    parse: Callable[[Any], Any]
    default: Any = REQUIRED
    aliases: tuple[str, ...] = ()  # other names that bots are known to send
    is_addition: bool = False  # its route was released without it
    if_missing: str = ""  # the words that bots expect in place of ours

    def find(self, given: Parameters) -> Any:
        """The value as it was sent, or None."""
        for name in (self.name, *self.aliases):
            if name in given:
                return given.values[name]
        return None


def read(fields: Mapping[str, Field], given: Parameters) -> dict[str, Any]:
    """Anything missing is refused before anything malformed."""
    sent = {argument: field.find(given) for argument, field in fields.items()}
    required = {each: field.name for each, field in fields.items() if field.default is REQUIRED}
    if missing := [fields[argument] for argument in required if sent[argument] is None]:
        *others, last = required.values()
        names = f"parameters: {', '.join(others)} and {last}" if others else f"parameter: {last}"
        raise MissingParameter(missing[0].if_missing or f"Missing required {names}")
    return {
        argument: field.default if sent[argument] is None else field.parse(sent[argument])
        for argument, field in fields.items()
    }


def without_unused_additions(
    fields: Mapping[str, Field], arguments: Mapping[str, Any]
) -> dict[str, Any]:
    """What an Idempotency-Key is tied to, so that a key stored by an earlier release matches."""
    return {
        argument: value
        for argument, value in arguments.items()
        if not (fields[argument].is_addition and value == fields[argument].default)
    }


def object_schema(fields: Collection[Field]) -> dict[str, Any]:
    required = [each.name for each in fields if each.default is REQUIRED]
    return {
        "type": "object",
        "properties": {each.name: {**each.schema, "description": each.meaning} for each in fields},
        **({"required": required} if required else {}),  # OpenAPI allows no empty list
    }


def check_nesting(value: object, levels_left: int = MOST_NESTING) -> None:
    if isinstance(value, dict | list):
        if not levels_left:
            raise InvalidInput(f"JSON can be nested at most {MOST_NESTING} levels deep")
        for inner in value.values() if isinstance(value, dict) else value:
            check_nesting(inner, levels_left - 1)


def whole(
    name: str, meaning: str, *, least: int = 0, most: int = INT64_MAX, **options: Any
) -> Field:
    schema = {"type": "integer", "minimum": least, "maximum": most, "example": least}
    parse = partial(parse_int, name=name, least=least, most=most)
    return Field(name, meaning, schema, parse, **options)


def long_id(name: str, meaning: str, **options: Any) -> Field:
    """A Steam id or an asset id, which JavaScript would round as a number."""
    return Field(name, meaning, DIGITS, partial(parse_int, name=name), **options)


def id_list(name: str, meaning: str, *, most_ids: int) -> Field:
    def parse(value: object) -> list[int]:
        if isinstance(value, str):
            value = re.split("[,;]", value.rstrip(",; "))
        ids = value if isinstance(value, list) else [value]
        if not 0 < len(ids) <= most_ids:
            raise InvalidInput(f"{name} must hold from 1 to {most_ids} ids")
        stripped = (each.strip() if isinstance(each, str) else each for each in ids)
        return [parse_int(each, f"Each of {name}") for each in stripped]

    schema = {"type": "string", "pattern": "^[0-9]+(,[0-9]+)*$", "example": "101,102"}
    return Field(name, f"{meaning}, joined by commas; at most {most_ids}", schema, parse)


def price(name: str, meaning: str) -> Field:
    schema = {"type": "integer", "minimum": 1, "maximum": pricing.HIGHEST_PRICE, "example": 150}
    return Field(name, meaning, schema, pricing.parse_price)


def text(name: str, meaning: str, *, longest: int = 200, **options: Any) -> Field:
    schema = {"type": "string", "maxLength": longest}
    return Field(name, meaning, schema, partial(parse_text, name=name, longest=longest), **options)


def tag_list(meaning: str) -> Field:
    schema = {"type": "string", "pattern": "^[a-z]+:[a-z]+$", "example": "paint:red"}
    meaning = f"{meaning}. Each is `category:value`; join them with `;`"
    return Field("tags", meaning, schema, bids.parse_tags, default=())


def flag(name: str, meaning: str) -> Field:
    return Field(name, meaning, {"type": "boolean"}, partial(parse_bool, name=name), default=False)


def choice(name: str, meaning: str, choices: Mapping[str, object], **options: Any) -> Field:
    """`choices` are in capitals, and are read in any case."""

    def parse(value: object) -> str:
        if not isinstance(value, str) or value.upper() not in choices:
            raise InvalidInput(f"{name} must be one of {', '.join(choices)}")
        return value.upper()

    return Field(name, meaning, {"type": "string", "enum": list(choices)}, parse, **options)


def page_size(name: str, *, default: int, most: int, **options: Any) -> Field:
    """Bots ask for more than a page can hold, and expect a full one."""
    return Field(
        name,
        f"Rows on a page; more than {most} is taken as {most}",
        {"type": "integer", "minimum": 1},
        lambda value: min(parse_int(value, name, least=1), most),
        default=default,
        **options,
    )


def _parse_item(value: str) -> int:
    match = _ID_OR_SLUG.fullmatch(value)
    if match is None:
        raise NotFound("Item not found")
    return int(match[1])


PAGE = whole("page", "Counted from 0", most=LAST_PAGE, default=0)
ITEM = Field("item", "An itemdefid, or an item's `url`", {"type": "string"}, _parse_item)
LISTING = whole(
    "backpackid",
    "The id of the listing that you saw. If the item has been listed anew since, nothing is done",
    least=1,
    default=None,
    is_addition=True,
)
SEARCH = text("search", "Parts of the item's name, in any language", default="")
