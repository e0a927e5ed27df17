from economy.catalog.labels import Labels
from economy.catalog.models import TagLabel


def test_labels_give_tags_a_language_an_order_and_hiding(django_assert_num_queries):
    TagLabel.objects.bulk_create(
        TagLabel(tag=tag, position=position, names=names, hidden=not names)
        for position, (tag, names) in enumerate(
            [
                ("rarity:usual", {"name": "Common", "name_german": "Gewöhnlich"}),
                ("slot", {"name_english": "Worn on"}),
                ("rarity:rare", {"name": "Rare!"}),
                ("rarity", {"name_german": "Seltenheit"}),
                ("pool", {}),
                ("slot:debug", {}),
            ]
        )
    )
    tags = ["a:dark_red", "slot:head", "slot:debug", "rarity:odd", "rarity:rare", "rarity:usual"]
    labels = Labels("german")
    with django_assert_num_queries(1):
        assert list(map(str, labels.shown([*tags, "pool:b7"]))) == [
            *("Seltenheit: Gewöhnlich", "Seltenheit: Rare!", "Seltenheit: Odd"),
            *("Worn on: Head", "A: Dark red"),
        ]
        assert [len(each) for each in labels.by_category(tags)] == [3, 1, 1]
