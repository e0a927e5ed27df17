import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import economy.base.fields

# Each pair's last standing sale, of an account's first five with different players in a shift.
CAST_VOTES = """
INSERT INTO offers_pricevote (itemdef_id, one_id, other_id, sale_id, price, sold_at)
SELECT itemdef_id, one_id, other_id, posting_id, price, created_at FROM (
    SELECT *,
        row_number() OVER (PARTITION BY itemdef_id, seller_id, shift ORDER BY posting_id) AS nth_sale,
        row_number() OVER (PARTITION BY itemdef_id, buyer_id, shift ORDER BY posting_id) AS nth_buy
    FROM (
        SELECT DISTINCT ON (1, 2, 3)
            itemdef_id, least(seller_id, buyer_id) AS one_id, greatest(seller_id, buyer_id) AS other_id,
            seller_id, buyer_id, posting_id, price, created_at,
            floor(date_part('epoch', created_at) / 28800) AS shift
        FROM offers_sale WHERE reversal_id IS NULL AND price > 0
        ORDER BY 1, 2, 3, created_at DESC, posting_id DESC
    ) AS last_of_pair
) AS ranked WHERE nth_sale <= 5 AND nth_buy <= 5
"""


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0002_wallet"),
        ("ledger", "0004_marks"),
        ("offers", "0002_listing_follows_asset"),
        ("players", "0002_notification_kinds"),
    ]

    operations = [
        migrations.CreateModel(
            name="PriceVote",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("one_id", economy.base.fields.UInt64Field()),
                ("other_id", economy.base.fields.UInt64Field()),
                ("sale_id", models.BigIntegerField()),
                ("price", models.BigIntegerField()),
                ("sold_at", models.DateTimeField()),
            ],
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="sale",
            name="terms_are_final",
        ),
        migrations.AddField(
            model_name="sale",
            name="held_until",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="sale",
            name="is_far_off",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="sale",
            name="is_unusual",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="sale",
            name="usual_price",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddIndex(
            model_name="sale",
            index=models.Index(
                condition=models.Q(("is_far_off", True), ("is_unusual", False)),
                fields=["seller", "buyer", "created_at"],
                name="sale_let_pass",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sale",
            trigger=pgtrigger.compiler.Trigger(
                name="terms_are_final",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."posting_id" IS DISTINCT FROM (NEW."posting_id") OR OLD."listing_id" IS DISTINCT FROM (NEW."listing_id") OR OLD."offer_id" IS DISTINCT FROM (NEW."offer_id") OR OLD."buy_order_id" IS DISTINCT FROM (NEW."buy_order_id") OR OLD."itemdef_id" IS DISTINCT FROM (NEW."itemdef_id") OR OLD."seller_id" IS DISTINCT FROM (NEW."seller_id") OR OLD."buyer_id" IS DISTINCT FROM (NEW."buyer_id") OR OLD."price" IS DISTINCT FROM (NEW."price") OR OLD."fee" IS DISTINCT FROM (NEW."fee") OR OLD."quantity" IS DISTINCT FROM (NEW."quantity") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."usual_price" IS DISTINCT FROM (NEW."usual_price") OR OLD."is_far_off" IS DISTINCT FROM (NEW."is_far_off") OR OLD."is_unusual" IS DISTINCT FROM (NEW."is_unusual") OR OLD."held_until" IS DISTINCT FROM (NEW."held_until"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="119253599dc9aa5066ac73f91db820bf8d6e57d2",
                    operation="UPDATE",
                    pgid="pgtrigger_terms_are_final_95401",
                    table="offers_sale",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="pricevote",
            name="itemdef",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.itemdef",
            ),
        ),
        migrations.AddIndex(
            model_name="pricevote",
            index=models.Index(fields=["itemdef", "-sold_at", "-sale_id"], name="vote_newest"),
        ),
        migrations.AddConstraint(
            model_name="pricevote",
            constraint=models.UniqueConstraint(
                fields=("one_id", "other_id", "itemdef"), name="one_vote"
            ),
        ),
        migrations.RunSQL(CAST_VOTES, migrations.RunSQL.noop),
    ]
