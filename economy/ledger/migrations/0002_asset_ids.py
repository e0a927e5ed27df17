from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("ledger", "0001_initial"), ("catalog", "0002_wallet")]

    # Nine digits from the start, so that an asset id is seldom taken for an offer's or a sale's.
    operations = [
        migrations.RunSQL(
            "CREATE SEQUENCE ledger_asset_id START 100000001 OWNED BY ledger_asset.id",
            "DROP SEQUENCE ledger_asset_id",
        )
    ]
