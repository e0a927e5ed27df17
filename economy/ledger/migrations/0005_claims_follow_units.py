import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import economy.ledger.models.records

DESCRIBE_OLD_CLAIMS = """
UPDATE ledger_claim AS claim
SET player_id = asset.sender_id, itemdef_id = asset.itemdef_id, lot_id = move.id,
    lot_size = move.amount, claimed = claim.quantity
FROM ledger_asset AS asset, LATERAL (
    SELECT id, amount FROM ledger_move WHERE target_asset_id = asset.id ORDER BY id LIMIT 1
) AS move
WHERE asset.id = claim.asset_id
"""

# Version 0.1.0 copied a sale's units and laid no claim on the originals.
CLAIM_WHAT_WAS_COPIED = """
INSERT INTO ledger_claim (player_id, itemdef_id, asset_id, posting_id, lot_id, lot_offset,
                          lot_size, claimed, quantity, worth, refunds_price)
SELECT sold.target_player_id, sold.itemdef_id, sold.target_asset_id, copy.posting_id, sold.id, 0,
    sold.amount, sold.amount - destroyed, sold.amount - destroyed, 0, NOT is_refunded
FROM ledger_move AS copy JOIN ledger_move AS sold ON sold.id = copy.lot_id
JOIN ledger_posting AS sale ON sale.id = sold.posting_id AND sale.kind = 'sale',
LATERAL (
    SELECT coalesce(sum(amount) FILTER (WHERE source_asset_id IS NOT NULL), 0) AS destroyed,
        bool_or(currency_id IS NOT NULL AND target_account = 'player') AS is_refunded
    FROM ledger_move WHERE posting_id = copy.posting_id
) AS rollback
WHERE copy.source_account = 'mint' AND sold.amount > destroyed
"""

LINKS = {"player": "players.player", "itemdef": "catalog.itemdef", "lot": "ledger.move"}


def link(name, **options):
    return models.ForeignKey(
        db_index=False,
        db_default=None,
        on_delete=django.db.models.deletion.PROTECT,
        related_name="+",
        to=LINKS[name],
        **options,
    )


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0002_wallet"),
        ("ledger", "0004_marks"),
        ("players", "0001_initial"),
    ]

    operations = [
        *(migrations.AddField("claim", name, link(name, null=True)) for name in LINKS),
        *(
            migrations.AddField("claim", name, models.BigIntegerField(default=0))
            for name in ("lot_offset", "lot_size", "claimed")
        ),
        migrations.AddField("claim", "refunds_price", models.BooleanField(default=False)),
        migrations.RunSQL(
            [
                DESCRIBE_OLD_CLAIMS,
                CLAIM_WHAT_WAS_COPIED,
                # A table cannot be altered while checks of its rows are waiting.
                "SET CONSTRAINTS ALL IMMEDIATE",
                "SET CONSTRAINTS ALL DEFERRED",
            ],
            migrations.RunSQL.noop,
        ),
        *(migrations.AlterField("claim", name, link(name)) for name in LINKS),
        migrations.AddIndex(
            "claim",
            models.Index(
                condition=models.Q(("quantity__gt", 0)),
                fields=["player", "itemdef"],
                name="claim_outstanding",
            ),
        ),
        migrations.AlterField(
            "case", "topic", models.TextField(choices=economy.ledger.models.records.case_topics)
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claim",
            trigger=pgtrigger.compiler.Trigger(
                name="describe_claim",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.lot_id IS NULL)",
                    func="\n            SELECT source_player_id, itemdef_id, id, amount, NEW.quantity\n            INTO NEW.player_id, NEW.itemdef_id, NEW.lot_id, NEW.lot_size, NEW.claimed\n            FROM ledger_move WHERE target_asset_id = NEW.asset_id ORDER BY id LIMIT 1;\n            RETURN NEW;\n        ",
                    hash="117a693fb12bbed2f1d6a6b4f660cf77232a4dcd",
                    operation="INSERT",
                    pgid="pgtrigger_describe_claim_8b065",
                    table="ledger_claim",
                    when="BEFORE",
                ),
            ),
        ),
    ]
