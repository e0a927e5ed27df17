import django.contrib.postgres.indexes
from django.db import migrations, models

import economy.base.searching


def fold_names(apps, schema_editor):
    """The field folds the name as its row is written."""
    rows = apps.get_model("players", "Player").objects.exclude(name="")
    economy.base.searching.fold_stored(rows, lambda player: None, ["search_text"])


class Migration(migrations.Migration):
    dependencies = [
        ("base", "0001_name_pieces"),
        ("players", "0003_sign_ins"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="player",
            name="player_name",
        ),
        migrations.AddField(
            model_name="player",
            name="search_text",
            field=economy.base.searching.SearchTextField(
                blank=True, db_collation="C", db_default="", default=""
            ),
        ),
        migrations.RunPython(fold_names, migrations.RunPython.noop),
        migrations.AddIndex(
            model_name="player",
            index=models.Index(fields=["search_text"], name="player_name_start"),
        ),
        migrations.AddIndex(
            model_name="player",
            index=django.contrib.postgres.indexes.GinIndex(
                economy.base.searching.Pieces("search_text"),
                gin_pending_list_limit=256,
                name="player_name_pieces",
            ),
        ),
    ]
