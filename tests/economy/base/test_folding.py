import pytest

from economy.base import folding


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("epee", "Épée"),
        ("warden\u2019s", "Warden's"),
        ("wardens", "Warden\u2019s"),
        ("STRASSE", "Straße"),
        ("mutze", "Mütze"),
        ("muetze", "Mütze"),
        ("ak47", "AK-47"),
        ("ak 47", "AK\u201347"),
        ("\uff28\uff41\uff54", "Hat™"),
        ("lodz", "Łódź"),
        ("isik", "IŞIK"),
        ("istanbul", "İstanbul"),
        ("елка", "Ёлка"),
        ("ξιφος", "ΞΊΦΟΣ"),
        ("ﾄﾞﾗｺﾞﾝ", "どらごん"),
        ("سيف", "سَيْف"),
        ("风暴", "船长的风暴军刀"),
        ("검", "전설의 검"),
    ],
)
def test_a_name_is_found_as_people_type_it(typed, name):
    assert all(word in folding.search_text([name]) for word in folding.words(typed))


@pytest.mark.parametrize(("one", "other"), [("かき", "かぎ"), ("мой", "мои"), ("'", "-")])
def test_marks_that_make_another_word_count(one, other):
    assert folding.fold(one) != folding.fold(other)


@pytest.mark.parametrize(
    "names",
    [
        ["axe", "Éclair", "eSports", "Hat 2", "Hat 10", "Zither"],
        ["Ёж", "Жук", "Яма"],
        ["刀", "盾", "剑", "枪"],  # dao, dun, jian, qiang
    ],
)
def test_names_sort_as_in_a_dictionary(names):
    assert sorted(names[1:] + names[:1], key=folding.sort_key) == names
