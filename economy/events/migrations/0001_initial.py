import django.contrib.postgres.fields
import django.contrib.postgres.indexes
from django.db import migrations, models

import economy.base.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                (
                    "players",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=economy.base.fields.UInt64Field(), db_default=[], size=None
                    ),
                ),
                ("itemdefid", models.BigIntegerField(null=True)),
                ("posting_id", models.BigIntegerField(null=True)),
                ("data", models.JSONField(db_default={})),
                ("created_at", models.DateTimeField(null=True)),
                ("position", models.BigIntegerField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("position", None)),
                        fields=["id"],
                        name="event_unnumbered",
                    ),
                    django.contrib.postgres.indexes.GinIndex(
                        condition=models.Q(("position__isnull", False)),
                        fields=["players"],
                        name="event_players",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("position__isnull", False)),
                        fields=("position",),
                        name="event_position",
                    )
                ],
            },
        ),
    ]
