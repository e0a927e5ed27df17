import django.contrib.postgres.indexes
from django.db import migrations, models

import economy.base.searching
from economy.catalog import names


def fold_names(apps, schema_editor):
    rows = apps.get_model("catalog", "ItemDef").objects.all()
    economy.base.searching.fold_stored(rows, names.fold, ["search_text", "sort_keys"])


class Migration(migrations.Migration):
    dependencies = [
        ("base", "0001_name_pieces"),
        ("catalog", "0003_tag_labels"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="itemdef",
            name="itemdef_market_by_name",
        ),
        migrations.RemoveIndex(
            model_name="itemdef",
            name="itemdef_market_by_tag",
        ),
        migrations.RemoveIndex(
            model_name="itemdef",
            name="itemdef_name",
        ),
        migrations.AddField(
            model_name="itemdef",
            name="search_text",
            field=models.TextField(db_default="", default=""),
        ),
        migrations.AddField(
            model_name="itemdef",
            name="sort_keys",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.RunPython(fold_names, migrations.RunPython.noop),
        migrations.AddIndex(
            model_name="itemdef",
            index=django.contrib.postgres.indexes.GinIndex(
                economy.base.searching.Pieces("search_text"),
                gin_pending_list_limit=256,
                name="itemdef_name_pieces",
            ),
        ),
    ]
