from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("catalog", "0001_initial")]

    operations = [
        migrations.RunSQL(
            "INSERT INTO catalog_currency (id, name, tradable) VALUES (1, 'Wallet', false)",
            migrations.RunSQL.noop,
        )
    ]
