import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

from economy.ledger.marks import upgrade


def mark_young_top_ups(apps, schema_editor):
    upgrade.mark_young_top_ups()


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0003_asset_states"),
        ("players", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="MarkEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("ends_at", models.DateTimeField()),
                ("repaid_debt", models.BooleanField()),
                ("change", models.BigIntegerField()),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.posting",
                    ),
                ),
                (
                    "player",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="players.player",
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mark_entries",
                        to="ledger.posting",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "mark entries",
            },
        ),
        migrations.CreateModel(
            name="Mark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("ends_at", models.DateTimeField()),
                ("repaid_debt", models.BooleanField()),
                ("amount", models.BigIntegerField()),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.posting",
                    ),
                ),
                (
                    "player",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="players.player",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("player", "origin", "ends_at", "repaid_debt"), name="one_mark"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("amount__gte", 0)), name="mark_not_negative"
                    ),
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="mark",
            trigger=pgtrigger.compiler.Trigger(
                name="changed_only_by_entries",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (pg_trigger_depth() = 0)",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot insert or update or delete rows from % table', TG_TABLE_NAME;",
                    hash="8ef9b3278bacfa316bfdf700b257a16b8496eaf9",
                    operation="INSERT OR UPDATE OR DELETE",
                    pgid="pgtrigger_changed_only_by_entries_7dfb5",
                    table="ledger_mark",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="mark",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="eae3b6deec00bf8cfe5257c7ef335648e1371762",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_9e19f",
                    table="ledger_mark",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="markentry",
            index=models.Index(fields=["origin"], name="mark_entry_origin"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="markentry",
            trigger=pgtrigger.compiler.Trigger(
                name="apply_mark_entries",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE changed record;",
                    func="\nUPDATE ledger_mark SET amount = amount + NEW.change\nWHERE (player_id, origin_id, ends_at, repaid_debt)\n    = (NEW.player_id, NEW.origin_id, NEW.ends_at, NEW.repaid_debt)\nRETURNING id, amount INTO changed;\nIF NOT FOUND THEN\n    INSERT INTO ledger_mark (player_id, origin_id, ends_at, repaid_debt, amount)\n    VALUES (NEW.player_id, NEW.origin_id, NEW.ends_at, NEW.repaid_debt, NEW.change);\nELSIF changed.amount = 0 THEN\n    DELETE FROM ledger_mark WHERE id = changed.id;\nEND IF;\nRETURN NULL;\n",
                    hash="aa759a3858e6ef2974077dfb7fd063827c870817",
                    operation="INSERT",
                    pgid="pgtrigger_apply_mark_entries_b43e2",
                    table="ledger_markentry",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="markentry",
            trigger=pgtrigger.compiler.Trigger(
                name="never_updated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="7df977e2e39ac416be7a170eed7ee259751471af",
                    operation="UPDATE",
                    pgid="pgtrigger_never_updated_75dac",
                    table="ledger_markentry",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="markentry",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="976fc3e7f8885709606c4d4c91670594431dda0f",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_edcbd",
                    table="ledger_markentry",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="markentry",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="4888673bfd5a838c6293b3486c266aa9a112cf5f",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_c5457",
                    table="ledger_markentry",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.RunPython(mark_young_top_ups, migrations.RunPython.noop),
    ]
