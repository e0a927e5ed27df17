"""Fills a database by the million. It goes round the triggers, so an audit must follow."""

FIRST_STEAMID = 76561190000100000
ITEMS = 500
CREDIT = 10**9

_WORLD = f"""
INSERT INTO catalog_itemdef (id, properties, type, name, tags, tradable, marketable, hidden,
                             game_only, auto_stack, created_at, modified_at, search_text, sort_keys)
SELECT n, jsonb_build_object('type', 'item', 'name', name, 'tags', tag, 'tradable', true),
    'item', name, ARRAY[tag], true, true, false, false, false, now(), now(), lower(name),
    jsonb_build_object('english', lower(name))
FROM generate_series(1, {ITEMS}) AS n, LATERAL (
    SELECT (ARRAY['Hat', 'Axe', 'Ring', 'Cape', 'Lamp'])[n %% 5 + 1] || ' ' || n AS name,
        'rarity:' || n %% 4 AS tag
) AS naming;
INSERT INTO search_change (itemdefid, is_redefined) SELECT id, true FROM catalog_itemdef;
INSERT INTO players_player (steamid, name, search_text, created_at)
SELECT {FIRST_STEAMID} + n, 'Player ' || n, 'player ' || n, now()
FROM generate_series(0, %(players)s - 1) AS n;
CREATE TEMP TABLE credits AS
SELECT steamid, nextval('ledger_posting_id_seq') AS id, now() - interval '1 year' AS at
FROM players_player;
INSERT INTO ledger_posting (id, kind, door, actor, reason, reference, details, created_at)
SELECT id, 'adjustment', 'system', 'bench', '', '', '{{}}', at FROM credits;
INSERT INTO ledger_move (posting_id, created_at, amount, currency_id, source_account,
                         target_account, target_player_id)
SELECT id, at, {CREDIT}, 1, 'mint', 'player', steamid FROM credits;
INSERT INTO ledger_balance (player_id, currency_id, available)
SELECT steamid, 1, {CREDIT} FROM credits;
"""

_PLAN = """
DROP TABLE IF EXISTS plan;
CREATE TEMP TABLE plan AS SELECT
    {first} + ({seller}) AS seller, {first} + ({buyer}) AS buyer, 1 + ({item}) AS item,
    {price} AS price,
    now() - %(days)s * interval '1 day' * (1 - n::float / %(count)s) AS at,
    nextval('ledger_posting_id_seq') AS grant_id, nextval('ledger_posting_id_seq') AS sale_id,
    nextval('ledger_asset_id') AS asset, nextval('ledger_asset_id') AS bought,
    nextval('offers_listing_id_seq') AS listing, nextval('offers_offer_id_seq') AS offer
FROM generate_series(0, %(count)s::bigint - 1) AS n;
"""
_ASSET = """INSERT INTO ledger_asset (id, itemdef_id, owner_id, quantity, origin, parent_id,
    original_id, posting_id, acquired_at, changed_at, tags, properties, is_copy, is_sandbox)"""
_PLAIN = "at, at, '{}', '{}', false, false FROM plan"
_POSTING = """INSERT INTO ledger_posting (id, kind, door, actor, reason, reference, details,
    created_at)"""
_MOVE = """INSERT INTO ledger_move (posting_id, created_at, amount, currency_id, itemdef_id,
    source_account, source_player_id, source_asset_id, target_account, target_player_id,
    target_asset_id)"""

_GRANTED = f"""
{_POSTING} SELECT grant_id, 'grant', 'game', 'bench', '', '', '{{}}', at FROM plan;
{_ASSET} SELECT asset, item, seller, %(left)s, 'external', null, asset, grant_id, {_PLAIN};
{_MOVE} SELECT grant_id, at, 1, null, item, 'mint', null, null, 'player', seller, asset FROM plan;
"""
_LISTED = """
INSERT INTO offers_listing (id, asset_id, seller_id, itemdef_id, price, quantity, listed_at)
SELECT listing, asset, seller, item, price, %(left)s, at FROM plan;
INSERT INTO search_change (itemdefid) SELECT DISTINCT item FROM plan;
"""
_OFFERED = """
INSERT INTO offers_offer (id, listing_id, buyer_id, seller_id, price, status, is_read, created_at,
                          expires_at)
SELECT offer, listing, buyer, seller, price - 100, 0, false, at, now() + %(ttl)s * interval '1 s'
FROM plan;
"""
_SOLD = f"""
{_POSTING} SELECT sale_id, 'sale', 'market', buyer, '', '', jsonb_build_object('price', price), at
FROM plan;
{_ASSET} SELECT bought, item, buyer, 1, 'market', asset, asset, sale_id, {_PLAIN};
{_MOVE} SELECT sale_id, at, move.* FROM plan, LATERAL (VALUES
    (1, null, item, 'player', seller, asset, 'player', buyer, bought),
    (price - price / 20, 1, null, 'player', buyer, null, 'player', seller, null),
    (price / 20, 1, null, 'player', buyer, null, 'fees', null, null)
) AS move;
INSERT INTO offers_sale (posting_id, listing_id, itemdef_id, seller_id, buyer_id, price, fee,
                         quantity, created_at)
SELECT sale_id, listing, item, seller, buyer, price, price / 20, 1, at FROM plan;
UPDATE ledger_balance SET available = available + change FROM (
    SELECT steamid, sum(change) AS change FROM plan, LATERAL (
        VALUES (seller, price - price / 20), (buyer, -price)
    ) AS side (steamid, change) GROUP BY 1
) AS changes WHERE player_id = steamid;
"""
_STAGES = {
    "granted": _GRANTED,
    "listed": _GRANTED + _LISTED,
    "offered": _GRANTED + _LISTED + _OFFERED,
    "sold": _GRANTED + _LISTED + _SOLD,
}


def add_world(cursor, *, players):
    cursor.execute("SET session_replication_role = replica")
    cursor.execute(_WORLD, {"players": players})


def add_items(
    cursor,
    stage,
    count,
    *,
    seller,
    buyer,
    item=f"mod(n, {ITEMS})",
    days=0,
    ttl=86400,
    price="1000 + mod(n * 7919, 500)",
):
    """`seller`, `buyer`, `item` and `price` are SQL in `n`, the row's number. All count from 0."""
    plan = _PLAN.format(first=FIRST_STEAMID, seller=seller, buyer=buyer, item=item, price=price)
    values = {"count": count, "days": days, "ttl": ttl, "left": int(stage != "sold")}
    cursor.execute(plan + _STAGES[stage], values)


def last_added(cursor):
    """(seller, buyer, asset id, offer id) of what `add_items` last made."""
    cursor.execute("SELECT seller, buyer, asset, offer FROM plan ORDER BY offer")
    return cursor.fetchall()


def settle(cursor):
    """Do now what autovacuum and the checkpointer would otherwise do during a measurement."""
    cursor.execute("VACUUM ANALYZE")
    cursor.execute("CHECKPOINT")
