"""Sets the journal beside the database, and names each thing that is lost, doubled or in part."""

from collections import Counter

_TRACES = """
SELECT itemdef_id,
    CASE kind WHEN 'steam_escrow' THEN 'to_steam' WHEN 'steam_delivery' THEN 'from_steam'
        WHEN 'steam_return' THEN 'from_steam' ELSE kind END,
    coalesce(target_player_id, source_player_id)
FROM ledger_move JOIN ledger_posting AS posting ON posting.id = posting_id
WHERE itemdef_id IS NOT NULL
UNION ALL SELECT (details -> 'itemdefid')::bigint, kind, actor::numeric FROM ledger_posting
    WHERE kind = 'release'
UNION ALL SELECT itemdef_id, 'bid', buyer_id FROM offers_buyorder
UNION ALL SELECT itemdef_id, 'listing', seller_id FROM offers_listing AS listing
    WHERE NOT EXISTS (SELECT FROM offers_buyorder WHERE itemdef_id = listing.itemdef_id)
UNION ALL SELECT itemdef_id, 'offer', buyer_id
    FROM offers_offer JOIN offers_listing AS listing ON listing.id = listing_id
"""
_HOLDINGS = """
SELECT owner_id, itemdef_id::text, sum(quantity) FROM ledger_asset
WHERE owner_id IS NOT NULL GROUP BY 1, 2
UNION ALL SELECT player_id, 'cents', available + held - debt - %(credit)s FROM ledger_balance
"""


def find_faults(cursor, operations, *, credit):
    """Also marks each unanswered operation as `whole` or `absent`."""
    cursor.execute(_TRACES)
    traces = Counter((item, kind, int(player)) for item, kind, player in cursor)
    sales = Counter(item for item, kind, _ in traces.elements() if kind == "sale")
    faults = [f"One unit of item {item} was sold {n} times" for item, n in sales.items() if n > 1]

    expected = Counter()
    for operation in operations:
        times = traces.pop(operation.trace, 0)
        if times not in {"done": [1], "refused": [0], "unanswered": [0, 1]}[operation.outcome]:
            faults.append(f"{operation.trace} was {operation.outcome}, and is there {times} times")
        if operation.outcome == "unanswered":
            operation.outcome = "unanswered and whole" if times else "unanswered and absent"
        if times:
            expected.update({(who, str(what)): n for (who, what), n in operation.changes.items()})
    faults += [f"Nobody asked for {trace}" for trace in traces]

    cursor.execute(_HOLDINGS, {"credit": credit})
    held = Counter({(int(player), what): int(amount) for player, what, amount in cursor})
    for key in sorted(expected.keys() | held.keys()):
        if expected[key] != held[key]:
            faults.append(f"{key} should have changed by {expected[key]}, not {held[key]}")
    return faults
