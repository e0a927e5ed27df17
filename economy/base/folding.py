"""The one way of comparing names, whatever their script and however they were typed.

Folded names are stored, so a change to these rules needs a migration that folds them again.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

LONGEST_SORT_KEY = 200  # characters; an index entry has a limit

# Before Unicode's own folding, which would turn these into letters or spaces.
_SIGNS = str.maketrans(
    dict.fromkeys(
        "'`\xb4\u02b9\u02bb\u02bc\u2018\u2019\u201a\u201b\u2032\uff07\uff40"
    )  # apostrophes
    | dict.fromkeys("\u2122\xae\xa9\u0640")  # trade marks, and the line that stretches Arabic
    | {"\u309b": "\u3099", "\u309c": "\u309a"}  # kana's voicing marks, typed on their own
)
# Letters that Unicode does not take apart.
_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i"}
    | {chr(katakana): chr(katakana - 0x60) for katakana in range(0x30A1, 0x30F7)}  # as hiragana
)
# Marks that people leave out: accents, Hebrew's and Arabic's vowels, and variation selectors.
# Those of kana, Thai and Devanagari make other words, and stay. So do the few that make a Cyrillic
# letter of their own, such as й and ї.
_OPTIONAL_MARKS = re.compile(
    "(?<![\u0438\u0443])\u0306|(?<!\u0456)\u0308|[\u0300-\u0305\u0307\u0309-\u036f"
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u064b-\u065f\u0670\ufe00-\ufe0f]"
)
_GAPS = '"\u201e\u201f\u2212\xb7\u30fb\u300c\u300d\u300e\u300f\u300a\u300b'  # quotes, dots, minus
_PLAIN_WORDS = re.compile("[A-Za-z0-9 ]*")
_DASHES = re.compile(r"[-\u2010-\u2015]")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})

_NUMBER = re.compile(r"0*([0-9]+)")
_HAN = re.compile("[\u3400-\u9fff]")
_THAI_VOWEL_FIRST = re.compile("([\u0e40-\u0e44])(.)")  # written before its consonant
_LAST = "\U0010ffff"
# Ukrainian's letters, which Unicode puts after the Russian alphabet.
_IN_ALPHABET = str.maketrans(
    {"\u0491": f"\u0433{_LAST}", "\u0454": f"\u0435{_LAST}"}
    | {"\u0456": f"\u0438{_LAST}", "\u0457": f"\u0438{_LAST}{_LAST}"}
)


def fold(text: str) -> str:
    """`Épée` and `EPEE` fold alike. A name that is nothing but punctuation keeps it."""
    if _PLAIN_WORDS.fullmatch(text):  # most names, and much faster
        return " ".join(text.lower().split())
    apart = unicodedata.normalize(
        "NFKD", unicodedata.normalize("NFKD", text.translate(_SIGNS)).casefold()
    )
    bare = _OPTIONAL_MARKS.sub("", "".join(map(_plain, apart))).translate(_LETTERS)
    return " ".join(unicodedata.normalize("NFC", bare).split() or text.split())


def words(search: str) -> list[str]:
    return list(dict.fromkeys(fold(search).split()))


def search_text(names: Iterable[str]) -> str:
    """What a search looks in: the names folded, the first one first.

    `AK-47` is also there as `ak47`, and `Mütze` as `muetze`.
    """
    spellings = (
        spelling
        for name in names
        for spelling in (name, _DASHES.sub("", name), _without_umlauts(name))
    )
    return " ".join(dict.fromkeys(filter(None, map(fold, dict.fromkeys(spellings)))))


def sort_key(name: str) -> str:
    """Compare these by code point. `Hat 2` comes before `Hat 10`, and Chinese goes by pinyin."""
    key = _THAI_VOWEL_FIRST.sub(r"\2\1", fold(name)).translate(_IN_ALPHABET)
    key = _NUMBER.sub(lambda number: f"{len(number[1]):02}{number[1]}", key)
    return _HAN.sub(_han_in_order, key)[:LONGEST_SORT_KEY]


@lru_cache(maxsize=8192)
def _plain(character: str) -> str:
    category = unicodedata.category(character)
    if category in ("Pd", "Pi", "Pf") or character in _GAPS:
        return " "
    if category == "Nd":
        return str(unicodedata.digit(character))
    return "" if category == "Cf" else character  # soft hyphens, joiners and the like


def _without_umlauts(name: str) -> str:
    return (
        name if name.isascii() else unicodedata.normalize("NFC", name.lower()).translate(_UMLAUTS)
    )


def _han_in_order(found: re.Match[str]) -> str:
    """GB 2312 lists the 3,755 commonest characters by pinyin. The rest follow, by radical."""
    code = found[0].encode("gb2312", "ignore")
    return chr(0xF0000 + int.from_bytes(code) if code else 0x100000 + ord(found[0]))
