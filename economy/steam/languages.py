"""Steam spells a language in three ways: `schinese`, `zh-CN` and `zh_CN`. Django has a fourth."""

from typing import NamedTuple


class Language(NamedTuple):
    name: str  # the suffix of an item definition's translated properties
    code: str  # what the Web API takes
    django_code: str


_CODES = {
    "arabic": "ar",
    "brazilian": "pt-BR",
    "bulgarian": "bg",
    "czech": "cs",
    "danish": "da",
    "dutch": "nl",
    "english": "en",
    "finnish": "fi",
    "french": "fr",
    "german": "de",
    "greek": "el",
    "hungarian": "hu",
    "indonesian": "id",
    "italian": "it",
    "japanese": "ja",
    "koreana": "ko",
    "latam": "es-419",
    "norwegian": "no",
    "polish": "pl",
    "portuguese": "pt",
    "romanian": "ro",
    "russian": "ru",
    "schinese": "zh-CN",
    "spanish": "es",
    "swedish": "sv",
    "tchinese": "zh-TW",
    "thai": "th",
    "turkish": "tr",
    "ukrainian": "uk",
    "vietnamese": "vi",
}
_DJANGO_CODES = {"zh-CN": "zh-hans", "zh-TW": "zh-hant", "no": "nb", "es-419": "es-mx"}
_OTHER_SPELLINGS = {
    "korean": "koreana",
    "nn": "norwegian",
    "zh": "schinese",
    "zh-hk": "tchinese",
    "zh-mo": "tchinese",
}

BY_NAME = {
    name: Language(name, code, _DJANGO_CODES.get(code, code.lower()))
    for name, code in _CODES.items()
}
ENGLISH = BY_NAME["english"]

_BY_SPELLING = {
    spelling.lower(): language for language in BY_NAME.values() for spelling in language
} | {spelling: BY_NAME[name] for spelling, name in _OTHER_SPELLINGS.items()}


def find(spelling: str | None) -> Language:
    """Match the whole tag, then ever less of it (`de_AT` is German), and else give English."""
    parts = (spelling or "").strip().lower().replace("_", "-").split("-", 2)
    for length in (2, 1):
        if language := _BY_SPELLING.get("-".join(parts[:length])):
            return language
    return ENGLISH
