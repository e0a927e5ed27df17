from django.db import migrations

# The cost makes the planner use an index of the pieces rather than work them out for each row.
CREATE = """
CREATE FUNCTION name_pieces(name text) RETURNS text[]
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 10000 AS $$
DECLARE
    characters text[] := string_to_array(name, NULL);
    pieces text[] := characters;
BEGIN
    FOR place IN 2 .. cardinality(characters) LOOP
        pieces := array_append(pieces, characters[place - 1] || characters[place]);
    END LOOP;
    RETURN pieces;
END $$;
"""


class Migration(migrations.Migration):
    operations = [migrations.RunSQL(CREATE, "DROP FUNCTION name_pieces")]
