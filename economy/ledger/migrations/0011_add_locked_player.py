"""Lets one statement lock players and create those who are new. See `ledger.locks`."""

from django.db import migrations

CREATE = """
CREATE FUNCTION add_locked_player(numeric, timestamptz) RETURNS bool LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO players_player (steamid, created_at) VALUES ($1, $2) ON CONFLICT DO NOTHING;
    PERFORM FROM players_player WHERE steamid = $1 FOR NO KEY UPDATE;
    RETURN true;
END $$;
"""


class Migration(migrations.Migration):
    dependencies = [("ledger", "0010_long_postings")]

    operations = [migrations.RunSQL(CREATE, "DROP FUNCTION add_locked_player")]
