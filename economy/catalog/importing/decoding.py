"""From bytes to JSON, however an editor or a download saved them."""

import json
import re
from typing import Any

from economy.catalog.importing.reports import CatalogRefused, Problem, quoted

MAX_FILE_BYTES = 100 * 2**20

# The first group of each takes all that stays, in runs as long as can be, which is what makes a
# large file quick. The rest is blanked. Neither backtracks, whatever is left open.
_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
_COMMENT = re.compile(
    rf"""((?: [\n\t ]++ | [^"/\s]++ | {_STRING} )++)
         | //.* | /\*[\s\S]*?\*/
         | (/\*[\s\S]*)  # never closed, and left for the parser to refuse
         | \s            # one that JSON does not know, such as a no-break space""",
    re.VERBOSE,
)
_TRAILING_COMMA = re.compile(rf'((?:[^",]++|{_STRING}|,(?!\s*+[\]}}]))++)|,')
_FINAL_PADDING = "\x00\x1a\n\t "  # Valve ends an archive with NUL, and DOS a file with Ctrl-Z


class JsonObject(dict[str, Any]):
    """An object that repeats a key. `pairs` has what a plain dict would silently lose."""

    pairs: list[tuple[str, Any]]


def pairs_of(mapping: dict[str, Any]) -> list[tuple[str, Any]]:
    return mapping.pairs if isinstance(mapping, JsonObject) else list(mapping.items())


def read_document(data: bytes, warnings: list[Problem]) -> Any:
    if len(data) > MAX_FILE_BYTES:
        raise CatalogRefused(f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    text, doubt = _decode(data)
    if doubt is None:
        return parse_json(text, "The file")
    warnings.append(doubt)
    return parse_json(text, "The file is not UTF-8, and read as Windows-1252 it")


def parse_json(text: str, subject: str) -> Any:
    """JSON with comments and trailing commas. Blanking them keeps each line and column true."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip(_FINAL_PADDING)
    if not text:
        raise CatalogRefused(f"{subject} is empty")
    try:
        try:
            return json.loads(text, object_pairs_hook=_object)
        except json.JSONDecodeError:
            plain = _TRAILING_COMMA.sub(_blank, _COMMENT.sub(_blank, text))
            return json.loads(plain, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 40].partition("\n")[0]
        raise CatalogRefused(
            f"{subject} is not valid JSON at line {error.lineno}, column {error.colno}:"
            f" {error.msg.removesuffix(' at')} at {quoted(found) if found else 'the end'}"
        ) from None
    except RecursionError:
        raise CatalogRefused(f"{subject} nests lists or objects too deeply") from None
    except ValueError:
        raise CatalogRefused(f"{subject} holds a number with thousands of digits") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    repeating = JsonObject(plain)
    repeating.pairs = pairs
    return repeating


def _blank(found: re.Match[str]) -> str:
    return found[0] if found.lastindex else re.sub(".", " ", found[0])


def _decode(data: bytes) -> tuple[str, Problem | None]:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding), None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
    # One stray byte in a UTF-8 file must not turn all its other letters to nonsense.
    if not encoding.startswith("utf-8") or not data.decode(errors="ignore").isascii():
        raise CatalogRefused(
            f"The file's encoding is mixed or unknown: line {line} is not valid"
            f" {encoding.removesuffix('-sig').upper()}. Save it as UTF-8"
        )
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise CatalogRefused(
            f"The file is neither UTF-8 (see line {line}) nor Windows-1252. Save it as UTF-8"
        ) from None
    first = next(index for index, letter in enumerate(text) if not letter.isascii())
    sample = quoted(text[max(0, first - 15) : first + 15])
    return text, Problem(
        f"The file is not UTF-8 and is read as Windows-1252, which gives {sample} on line"
        f" {line}. If that is wrong, save it as UTF-8"
    )
