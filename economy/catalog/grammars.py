"""The small languages inside an item definition's text properties.

Each `parse_*` gives a value or raises `GrammarError`, and each `format_*` writes text that parses
back to the same value. Spaces around a separator and empty entries are ignored, so empty text is
an empty list.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from economy.base.errors import InvalidInput
from economy.base.parsing import UINT32_MAX

MAX_ITEMDEFID = 2**31 - 1
MAX_COUNT = UINT32_MAX  # of a quantity, a weight, minutes or a price

VALVE_TIER = "VLV"  # written like a currency; its amount names a row of Valve's price table
VALVE_TIERS = frozenset(
    (
        *(0, 25, 50, 75),  # 0 is the placeholder of a bundle that costs what its parts do
        *range(100, 1001, 50),
        *range(1100, 2001, 100),
        *range(2500, 5001, 500),
        *range(6000, 10_001, 1000),
    )
)

_INSTANT = "[0-9]{8}T[0-9]{6}Z"
_DATED = re.compile(rf"({_INSTANT})-({_INSTANT})(.*)", re.DOTALL)
_AMOUNT = re.compile(r"([A-Za-z]{3})\s*([0-9]+)")
_DIGITS = re.compile("[0-9]{1,20}")


class GrammarError(InvalidInput):
    code = "unreadable_field"


class Part(NamedTuple):
    itemdefid: int
    number: int  # a quantity in a bundle, a weight in a generator; 0 gives nothing


class TagValue(NamedTuple):
    value: str
    weight: int


class Material(NamedTuple):
    """Asks for units of one definition, or for units that carry one tag."""

    itemdefid: int | None
    tag: str | None
    quantity: int


class PromoRule(NamedTuple):
    kind: Literal["manual", "owns", "ach", "played"]
    appid: int = 0  # of `owns` and `played`
    achievement: str = ""
    minutes: int = 0  # of `played`


class Sale(NamedTuple):
    starts_at: datetime
    ends_at: datetime
    amounts: Mapping[str, int]


class PriceList(NamedTuple):
    amounts: Mapping[str, int]  # hundredths, by currency code
    sales: tuple[Sale, ...] = ()


def parse_list(text: str, separator: str = ";") -> list[str]:
    """For `store_tags` and `store_images`."""
    return [entry for each in text.split(separator) if (entry := each.strip())]


def format_list(entries: Iterable[object]) -> str:
    """Also writes ids and tags."""
    return ";".join(map(str, entries))


def parse_ids(text: str) -> list[int]:
    return [_itemdefid(entry) for entry in parse_list(text)]


def parse_tags(text: str) -> list[str]:
    return [_tag(entry) for entry in parse_list(text)]


def parse_tag_patterns(text: str) -> set[str]:
    """Each is a tag or a whole category: what a tool removes, or an item takes from tools."""
    halves = (entry.partition(":") for entry in parse_list(text))
    return {f"{head.strip()}:{value.strip()}".removesuffix(":") for head, _, value in halves}


def matches(tag: str, patterns: Collection[str]) -> bool:
    return tag in patterns or tag.partition(":")[0] in patterns


def parse_bundle(text: str) -> list[Part]:
    return [_part(entry) for entry in parse_list(text)]


def format_bundle(parts: Iterable[Part]) -> str:
    return format_list(_counted(itemdefid, "x", number) for itemdefid, number in parts)


def parse_tag_values(text: str) -> list[TagValue]:
    values = []
    for entry in parse_list(text):
        value, weight = _split_count(entry, ":", "a weight")
        if not value:
            raise _unexpected(entry, "value:weight")
        values.append(TagValue(value, weight))
    return values


def format_tag_values(values: Iterable[TagValue]) -> str:
    return format_list(_counted(value, ":", weight) for value, weight in values)


def parse_exchange(text: str) -> list[list[Material]]:
    """The recipes, in the order that they are tried."""
    recipes = ([_material(each) for each in parse_list(entry, ",")] for entry in parse_list(text))
    return [recipe for recipe in recipes if recipe]


def format_exchange(recipes: Iterable[Iterable[Material]]) -> str:
    return format_list(",".join(map(_format_material, recipe)) for recipe in recipes)


def parse_promo(text: str) -> list[PromoRule]:
    return [_promo_rule(entry) for entry in parse_list(text)]


def format_promo(rules: Iterable[PromoRule]) -> str:
    return format_list(map(_format_promo_rule, rules))


def parse_price(text: str) -> PriceList:
    """For `price` and `price_category`. A sale's two instants may come in either order."""
    entries = parse_list(text)
    if not entries:
        return PriceList({})
    if entries[0] != "1" or len(entries) == 1:
        raise _unexpected(text, "the version 1 and then prices, as in 1;USD99,EUR89")
    return PriceList(_amounts(entries[1]), tuple(map(_sale, entries[2:])))


def format_price(price: PriceList) -> str:
    if not price.amounts:
        return ""
    sales = (
        f"{format_instant(ends_at)}-{format_instant(starts_at)}{_format_amounts(amounts)}"
        for starts_at, ends_at, amounts in price.sales
    )
    return format_list([1, _format_amounts(price.amounts), *sales])


def parse_instant(text: str) -> datetime:
    """Valve's compact UTC time, as in `drop_start_time` and `acquired`."""
    try:
        if re.fullmatch(_INSTANT, text.strip()):
            return datetime.fromisoformat(text.strip())
    except ValueError:
        pass
    raise _unexpected(text, "a UTC time such as 20270131T180000Z")


def format_instant(moment: datetime) -> str:
    moment = moment.astimezone(UTC)
    return f"{moment.year:04}{moment:%m%dT%H%M%S}Z"


def _unexpected(found: str, wanted: str) -> GrammarError:
    shown = found if len(found) <= 60 else f"{found[:60]}..."
    return GrammarError(f"expected {wanted}, not {shown!r}")


def _number(text: str, meaning: str, *, least: int = 1, most: int = MAX_COUNT) -> int:
    if not _DIGITS.fullmatch(text.strip()) or not least <= int(text.strip()) <= most:
        raise _unexpected(text, f"{meaning} from {least} to {most}")
    return int(text.strip())


def _itemdefid(text: str) -> int:
    return _number(text, "an itemdefid", least=0, most=MAX_ITEMDEFID)


def _split_count(entry: str, mark: str, meaning: str, *, least: int = 0) -> tuple[str, int]:
    head, marked, count = entry.partition(mark)
    return head.strip(), _number(count, meaning, least=least) if marked else 1


def _counted(head: object, mark: str, count: int) -> str:
    return str(head) if count == 1 else f"{head}{mark}{count}"


def _part(entry: str) -> Part:
    itemdefid, number = _split_count(entry.replace("X", "x"), "x", "a number after the x")
    return Part(_itemdefid(itemdefid), number)


def _tag(entry: str) -> str:
    category, _, value = map(str.strip, entry.partition(":"))
    if not category or not value:
        raise _unexpected(entry, "category:value")
    return f"{category}:{value}"


def _material(entry: str) -> Material:
    if ":" not in entry:
        itemdefid, quantity = _part(entry)
        return Material(itemdefid, None, quantity)
    tag, quantity = _split_count(entry, "*", "a quantity")
    return Material(None, _tag(tag), quantity)


def _format_material(material: Material) -> str:
    if material.tag is None:
        return _counted(material.itemdefid, "x", material.quantity)
    return _counted(material.tag, "*", material.quantity)


def _promo_rule(entry: str) -> PromoRule:
    kind, _, argument = map(str.strip, entry.partition(":"))
    match kind.lower():
        case "manual" if not argument:
            return PromoRule("manual")
        case "owns":
            return PromoRule("owns", appid=_number(argument, "an appid"))
        case "ach" if argument:
            return PromoRule("ach", achievement=argument)
        case "played":
            appid, minutes = _split_count(argument, "/", "minutes", least=1)
            return PromoRule("played", appid=_number(appid, "an appid"), minutes=minutes)
    raise _unexpected(entry, "manual, owns:APPID, ach:NAME or played:APPID/MINUTES")


def _format_promo_rule(rule: PromoRule) -> str:
    if rule.kind == "manual":
        return rule.kind
    if rule.kind == "played":
        return _counted(f"played:{rule.appid}", "/", rule.minutes)
    return f"{rule.kind}:{rule.achievement or rule.appid}"


def _amounts(text: str) -> dict[str, int]:
    amounts: dict[str, int] = {}
    for entry in parse_list(text, ",") or [text]:
        found = _AMOUNT.fullmatch(entry)
        if not found:
            raise _unexpected(entry, "a currency and whole hundredths, as in USD99")
        code, amount = found[1].upper(), _number(found[2], "an amount", least=0)
        if code in amounts:
            raise _unexpected(text, f"one amount in {code}")
        if code == VALVE_TIER and amount not in VALVE_TIERS:
            raise _unexpected(entry, "one of Valve's tiers, such as VLV100")
        amounts[code] = amount
    return amounts


def _format_amounts(amounts: Mapping[str, int]) -> str:
    return ",".join(f"{code}{amount}" for code, amount in amounts.items())


def _sale(entry: str) -> Sale:
    found = _DATED.fullmatch(entry)
    if not found:
        raise _unexpected(entry, "a sale, as in 20270110T000000Z-20270103T000000ZUSD49")
    starts_at, ends_at = sorted(map(parse_instant, found.group(1, 2)))
    return Sale(starts_at, ends_at, _amounts(found[3]))
