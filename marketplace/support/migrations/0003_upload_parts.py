from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("support", "0002_alert_cursor")]

    operations = [migrations.AddField("catalogupload", "parts", models.JSONField(null=True))]
