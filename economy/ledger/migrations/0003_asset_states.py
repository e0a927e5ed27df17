import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

RECORD_STATES_AS_FOUND = """
INSERT INTO ledger_assetstate
    (asset_id, tags, properties, is_copy, is_sandbox, tradable_after, settles_at)
SELECT id, tags, properties, is_copy, is_sandbox, tradable_after, settles_at FROM ledger_asset
WHERE tags <> '{}' OR properties <> '{}' OR is_copy OR is_sandbox
    OR num_nonnulls(tradable_after, settles_at) > 0
"""


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0002_asset_ids"),
    ]

    operations = [
        migrations.CreateModel(
            name="AssetState",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "tags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                ("properties", models.JSONField()),
                ("is_copy", models.BooleanField()),
                ("is_sandbox", models.BooleanField()),
                ("tradable_after", models.DateTimeField(null=True)),
                ("settles_at", models.DateTimeField(null=True)),
                (
                    "asset",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.asset",
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.posting",
                    ),
                ),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="assetstate",
            trigger=pgtrigger.compiler.Trigger(
                name="never_updated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="97ee065eb3da3c6ec0a27efb68cc7fbe19182e39",
                    operation="UPDATE",
                    pgid="pgtrigger_never_updated_7c941",
                    table="ledger_assetstate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="assetstate",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="15a8d799a4acf5d1f74dafd267ee27ea90cb702b",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_bc44f",
                    table="ledger_assetstate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="assetstate",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="6dc0d3d2f65374ddf4d2feee20ac83b14d3b01ee",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_ec1a9",
                    table="ledger_assetstate",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.RunSQL(RECORD_STATES_AS_FOUND, migrations.RunSQL.noop),
    ]
