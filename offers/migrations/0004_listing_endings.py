"""The trigger that ends a listing with its asset also tells the seller why."""

from importlib import import_module

from django.db import migrations

# A sale is the seller's own doing, and has a notification of its own. `+ 0` keeps the search for
# the last move on the asset's index.
REPLACE = """
CREATE OR REPLACE FUNCTION listing_follows_asset() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    cause text := CASE
        WHEN (NEW.tags, NEW.properties::text) IS DISTINCT FROM (OLD.tags, OLD.properties::text)
            THEN 'changed'
        WHEN NEW.tradable_after IS DISTINCT FROM OLD.tradable_after THEN 'locked' END;
    can_be_sold bigint := CASE WHEN cause IS NULL THEN NEW.quantity ELSE 0 END;
    was record;
BEGIN
    UPDATE offers_listing AS listing SET quantity = can_be_sold FROM offers_listing AS before
    WHERE before.id = listing.id AND listing.asset_id = NEW.id
        AND listing.quantity > 0 AND listing.quantity > can_be_sold
    RETURNING before.seller_id, before.price, before.quantity INTO was;
    IF NOT FOUND OR can_be_sold > 0 THEN
        RETURN NULL;
    END IF;

    IF cause IS NULL THEN
        SELECT kind INTO cause FROM ledger_posting WHERE id = (
            SELECT max(posting_id + 0) FROM ledger_move WHERE source_asset_id = NEW.id);
    END IF;
    IF cause <> 'sale' THEN
        INSERT INTO players_notification (player_id, kind, facts, created_at)
        VALUES (was.seller_id, 'listing_ended', jsonb_build_object(
            'itemdefid', NEW.itemdef_id, 'price', was.price, 'quantity', was.quantity,
            'cause', cause), NEW.changed_at);
    END IF;
    RETURN NULL;
END $$;
"""
EARLIER = import_module("offers.migrations.0002_listing_follows_asset").CREATE
RESTORE = f"DROP FUNCTION listing_follows_asset CASCADE; {EARLIER}"


class Migration(migrations.Migration):
    dependencies = [("offers", "0003_price_guard")]

    operations = [migrations.RunSQL(REPLACE, RESTORE)]
