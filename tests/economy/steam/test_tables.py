from django.conf.locale import LANG_INFO

from economy.steam import currencies, languages


def test_a_language_is_found_by_any_spelling_and_english_is_the_fallback():
    spellings = {
        "schinese": ("schinese", "zh_CN", "zh-CN", "zh-hans", "zh"),
        "tchinese": ("zh_TW", "zh_HK", "zh-Hant-TW"),
        "brazilian": ("pt_BR",),
        "portuguese": ("pt_PT",),
        "german": ("de_AT", " GERMAN "),
        "koreana": ("ko_KR", "korean"),
        "norwegian": ("no", "nb_NO"),
        "english": ("en_GB", "klingon", "", None),
    }
    for name, each in spellings.items():
        assert {languages.find(spelling).name for spelling in each} == {name}


def test_django_knows_all_thirty_languages():
    codes = {language.django_code for language in languages.BY_NAME.values()}
    assert len(codes & set(LANG_INFO)) == 30


def test_the_live_currencies_and_their_steps():
    steps = {code: each.step for code, each in currencies.BY_CODE.items() if each.is_live}
    assert len(steps) == 37
    assert [steps[code] for code in ("KWD", "JPY", "CRC", "KRW", "VND")] == [
        1,
        100,
        500,
        1000,
        50_000,
    ]
