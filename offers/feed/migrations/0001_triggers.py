"""Triggers write the market's events, so no way to change a row can forget one.

An accepted offer and a sale's notifications get none, which keeps a sale quick: its posting's
event stands for them.
"""

from django.db import migrations

CREATE = """
CREATE FUNCTION emit_listing_event() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    names text[] := '{}';
    facts jsonb[] := '{}';
BEGIN
    IF TG_OP = 'INSERT' THEN
        names := '{listing_added}';
        facts := ARRAY[jsonb_build_object('price', NEW.price, 'amount', NEW.quantity)];
    ELSIF NEW.quantity = 0 AND OLD.quantity > 0 THEN
        names := '{listing_removed}';
        facts := ARRAY['{}'::jsonb];
    ELSE
        IF NEW.price <> OLD.price THEN
            names := '{price_changed}';
            facts := ARRAY[jsonb_build_object('oldPrice', OLD.price, 'newPrice', NEW.price)];
        END IF;
        IF NEW.quantity <> OLD.quantity THEN
            names := names || '{listing_updated}';
            facts := facts || jsonb_build_object(
                'oldAmount', OLD.quantity, 'newAmount', NEW.quantity);
        END IF;
    END IF;
    FOR n IN 1 .. cardinality(names) LOOP
        INSERT INTO events_event (name, players, itemdefid, data)
        VALUES (names[n], ARRAY[NEW.seller_id], NEW.itemdef_id, facts[n] || jsonb_build_object(
            'id', NEW.id, 'assetId', NEW.asset_id::text, 'itemId', NEW.itemdef_id));
    END LOOP;
    RETURN NULL;
END $$;

CREATE TRIGGER emit_event AFTER INSERT OR UPDATE OF price, quantity ON offers_listing
FOR EACH ROW EXECUTE FUNCTION emit_listing_event();

CREATE FUNCTION emit_buy_order_event() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    event text;
    facts jsonb;
BEGIN
    IF TG_OP = 'INSERT' THEN
        event := 'buyorder_added';
        facts := jsonb_build_object('price', NEW.price, 'amount', NEW.quantity);
    ELSIF (NEW.price, NEW.quantity) = (OLD.price, OLD.quantity) THEN
        RETURN NULL;
    ELSIF NEW.quantity = 0 THEN
        event := 'buyorder_removed';
        facts := jsonb_build_object('oldPrice', OLD.price);
    ELSE
        event := 'buyorder_updated';
        facts := jsonb_build_object('oldPrice', OLD.price, 'newPrice', NEW.price,
                                    'oldAmount', OLD.quantity, 'newAmount', NEW.quantity);
    END IF;
    INSERT INTO events_event (name, players, itemdefid, data)
    VALUES (event, ARRAY[NEW.buyer_id], NEW.itemdef_id,
            facts || jsonb_build_object('id', NEW.id, 'itemId', NEW.itemdef_id));
    RETURN NULL;
END $$;

CREATE TRIGGER emit_event AFTER INSERT OR UPDATE OF price, quantity ON offers_buyorder
FOR EACH ROW EXECUTE FUNCTION emit_buy_order_event();

CREATE FUNCTION emit_offer_event() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.status IS DISTINCT FROM OLD.status THEN
        INSERT INTO events_event (name, players, data, created_at)
        VALUES (CASE NEW.status WHEN 0 THEN 'offer_added' ELSE 'offer_ended' END,
                ARRAY[NEW.buyer_id, NEW.seller_id], jsonb_build_object('id', NEW.id),
                coalesce(NEW.closed_at, NEW.created_at));
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER emit_event AFTER INSERT OR UPDATE OF status ON offers_offer
FOR EACH ROW WHEN (NEW.status <> 1) EXECUTE FUNCTION emit_offer_event();

CREATE FUNCTION emit_notification_event() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO events_event (name, players, created_at)
    VALUES ('notification', ARRAY[NEW.player_id], NEW.created_at);
    RETURN NULL;
END $$;

CREATE TRIGGER emit_event AFTER INSERT OR UPDATE OF facts, created_at ON players_notification
FOR EACH ROW WHEN (NEW.kind <> ALL ('{item_sold,offer_accepted,order_filled}'))
EXECUTE FUNCTION emit_notification_event();
"""
DROP = """DROP FUNCTION emit_listing_event, emit_buy_order_event, emit_offer_event,
    emit_notification_event CASCADE"""


class Migration(migrations.Migration):
    dependencies = [("events", "0001_initial"), ("offers", "0001_initial")]

    operations = [migrations.RunSQL(CREATE, DROP)]
