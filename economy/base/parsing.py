"""Strict readers for the values that arrive at every door."""

import re

from economy.base.errors import InvalidInput

UINT32_MAX = 2**32 - 1
INT64_MAX = 2**63 - 1
UINT64_MAX = 2**64 - 1

_DIGITS = re.compile(r"[0-9]{1,40}")
# PostgreSQL stores no NUL, and UTF-8 has no lone surrogates.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}


def parse_int(value: object, name: str, *, least: int = 0, most: int = UINT64_MAX) -> int:
    """Read an integer or a string of ASCII digits. Floats and booleans are refused."""
    if isinstance(value, str) and _DIGITS.fullmatch(value):
        value = int(value)
    if type(value) is not int or not least <= value <= most:
        raise InvalidInput(f"{name} must be a whole number from {least} to {most}")
    return value


def parse_steamid(value: object, name: str = "steamid") -> int:
    return parse_int(value, name, least=1)


def parse_bool(value: object, name: str) -> bool:
    spelling = str(value).lower() if isinstance(value, str | int) else ""
    if spelling not in _BOOLEANS:
        raise InvalidInput(f"{name} must be 1, 0, true or false")
    return _BOOLEANS[spelling]


def parse_text(value: object, name: str, *, longest: int = 1000) -> str:
    if not isinstance(value, str):
        raise InvalidInput(f"{name} must be text")
    if len(value) > longest:
        raise InvalidInput(f"{name} must be at most {longest} characters long")
    if _UNSTORABLE.search(value):
        raise InvalidInput(f"{name} must not contain NUL or broken Unicode")
    return value


def parse_reason(value: object) -> str:
    reason = parse_text(value, "The reason").strip()
    if not reason:
        raise InvalidInput("A reason is required")
    return reason


def make_storable(text: str) -> str:
    """For text that must be kept whatever it holds, such as a log entry or a Steam name."""
    return _UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", text)
