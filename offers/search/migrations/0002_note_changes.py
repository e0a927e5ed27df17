"""Whatever could change an item's entries is noted, by whichever road it comes.

The triggers are on other apps' tables, so they are not on a model. A sale needs none of its own,
since it shrinks its listing.
"""

from django.db import migrations

CREATE = """
CREATE FUNCTION note_traded() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO search_change (itemdefid) VALUES (NEW.itemdef_id);
    RETURN NULL;
END $$;

CREATE FUNCTION note_redefined() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO search_change (itemdefid, is_redefined) VALUES (NEW.id, true);
    RETURN NULL;
END $$;

CREATE TRIGGER search_follows AFTER INSERT OR UPDATE OF price, quantity ON offers_listing
FOR EACH ROW EXECUTE FUNCTION note_traded();
CREATE TRIGGER search_follows AFTER UPDATE OF reversal_id ON offers_sale
FOR EACH ROW EXECUTE FUNCTION note_traded();
CREATE TRIGGER search_follows AFTER INSERT OR UPDATE ON catalog_itemdef
FOR EACH ROW EXECUTE FUNCTION note_redefined();

INSERT INTO search_change (itemdefid, is_redefined) SELECT id, true FROM catalog_itemdef;
"""


class Migration(migrations.Migration):
    dependencies = [
        ("search", "0001_initial"),
        ("catalog", "0004_folded_names"),
        ("offers", "0001_initial"),
    ]

    operations = [migrations.RunSQL(CREATE, "DROP FUNCTION note_traded, note_redefined CASCADE")]
