"""Lets a statement whose answer nobody reads refuse its transaction. See `pauses.gate`."""

from django.db import migrations

CREATE = """
CREATE FUNCTION refuse_as_paused(sentence text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    RAISE USING ERRCODE = '55TP1', MESSAGE = sentence;
END $$;
"""


class Migration(migrations.Migration):
    dependencies = [("pauses", "0001_initial")]

    operations = [migrations.RunSQL(CREATE, "DROP FUNCTION refuse_as_paused")]
