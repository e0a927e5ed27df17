"""A listing shrinks with its stack, and ends if its item changes or becomes restricted.

The trigger is on the ledger's table but belongs to the market, so it is not on a model.
"""

from django.db import migrations

CREATE = """
CREATE FUNCTION listing_follows_asset() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    can_be_sold bigint := CASE
        WHEN (NEW.tags, NEW.properties::text, NEW.tradable_after)
            IS DISTINCT FROM (OLD.tags, OLD.properties::text, OLD.tradable_after) THEN 0
        ELSE NEW.quantity END;
BEGIN
    UPDATE offers_listing SET quantity = can_be_sold
    WHERE asset_id = NEW.id AND quantity > 0 AND quantity > can_be_sold;
    RETURN NULL;
END $$;

CREATE TRIGGER listing_follows_asset AFTER UPDATE ON ledger_asset FOR EACH ROW
WHEN (OLD.quantity > 0) EXECUTE FUNCTION listing_follows_asset();
"""


class Migration(migrations.Migration):
    dependencies = [("offers", "0001_initial")]

    operations = [migrations.RunSQL(CREATE, "DROP FUNCTION listing_follows_asset CASCADE")]
