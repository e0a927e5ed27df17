import django.contrib.postgres.fields
import django.contrib.postgres.indexes
from django.db import migrations, models

import economy.base.searching


class Migration(migrations.Migration):
    initial = True

    dependencies = [("base", "0001_name_pieces")]

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("itemdefid", models.BigIntegerField()),
                ("is_redefined", models.BooleanField(db_default=False, default=False)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="TagUse",
            fields=[
                ("tag", models.TextField(primary_key=True, serialize=False)),
                ("items", models.BigIntegerField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("itemdefid", models.BigIntegerField()),
                ("lowest_price", models.BigIntegerField(null=True)),
                ("last_sold_at", models.DateTimeField(null=True)),
                ("language", models.TextField()),
                ("sort_key", models.TextField(db_collation="C")),
                ("search_text", models.TextField()),
                (
                    "tags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    django.contrib.postgres.indexes.GinIndex(
                        models.Func(
                            economy.base.searching.Pieces("search_text"),
                            models.Func(
                                "tags",
                                "language",
                                function="array_append",
                                output_field=django.contrib.postgres.fields.ArrayField(
                                    base_field=models.TextField(), size=None
                                ),
                            ),
                            function="array_cat",
                            output_field=django.contrib.postgres.fields.ArrayField(
                                base_field=models.TextField(), size=None
                            ),
                        ),
                        gin_pending_list_limit=256,
                        name="entry_terms",
                    ),
                    models.Index(
                        models.F("language"),
                        models.ExpressionWrapper(
                            models.Q(("lowest_price__isnull", True)), models.BooleanField()
                        ),
                        models.F("sort_key"),
                        models.F("itemdefid"),
                        name="entry_for_sale",
                    ),
                    models.Index(
                        models.F("language"),
                        models.OrderBy(models.F("last_sold_at"), descending=True, nulls_last=True),
                        models.F("sort_key"),
                        models.F("itemdefid"),
                        name="entry_recently_sold",
                    ),
                    models.Index(
                        models.F("language"),
                        models.F("lowest_price"),
                        models.F("sort_key"),
                        models.F("itemdefid"),
                        name="entry_cheapest",
                    ),
                    models.Index(
                        models.F("language"),
                        models.OrderBy(models.F("lowest_price"), descending=True, nulls_last=True),
                        models.F("sort_key"),
                        models.F("itemdefid"),
                        name="entry_dearest",
                    ),
                    models.Index(
                        models.F("language"),
                        models.F("sort_key"),
                        models.F("itemdefid"),
                        name="entry_name",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("itemdefid", "language"), name="one_entry")
                ],
            },
        ),
    ]
