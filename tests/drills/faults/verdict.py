"""Sets the journal beside the database, and names each thing that is lost, doubled or in part."""

from collections import Counter

# A trace is an item (0 for a top-up), a kind and a player. Crafting is known by its materials.
_TRACES = """
SELECT item, kind, player FROM (SELECT DISTINCT posting_id, coalesce(itemdef_id, 0) AS item,
    CASE kind WHEN 'steam_escrow' THEN 'to_steam' WHEN 'steam_delivery' THEN 'from_steam'
        WHEN 'steam_return' THEN 'from_steam' ELSE kind END AS kind,
    coalesce(target_player_id, source_player_id) AS player
FROM ledger_move JOIN ledger_posting AS posting ON posting.id = posting_id
WHERE CASE WHEN kind = 'exchange' THEN source_account = 'player'
    WHEN kind IN ('purchase', 'chargeback') AND itemdef_id IS NULL THEN NOT EXISTS (
        SELECT FROM ledger_move WHERE posting_id = posting.id AND itemdef_id IS NOT NULL)
    ELSE itemdef_id IS NOT NULL END
) AS postings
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
UNION ALL SELECT player_id, 'cents', available + held - debt FROM ledger_balance
"""
_TIMES_ALLOWED = {"done": [1], "refused": [0], "refused as busy": [0], "unanswered": [0, 1]}


def read_traces(cursor):
    cursor.execute(_TRACES)
    return Counter((item, kind, int(player)) for item, kind, player in cursor)


def compare(cursor, operations, *, credits):
    """Also marks each unanswered operation as `whole` or `absent`."""
    traces = read_traces(cursor)
    rivals = {operation.trace for operation in operations if operation.may_be_refused}
    sales = Counter(trace[0] for trace in traces.elements() if trace in rivals)
    findings = [f"One unit of item {item} was sold {n} times" for item, n in sales.items() if n > 1]

    expected = Counter({(player, "cents"): cents for player, cents in credits.items()})
    for operation in operations:
        times = traces.pop(operation.trace, 0)
        if times not in _TIMES_ALLOWED[operation.outcome]:
            findings.append(
                f"{operation.trace} was {operation.outcome}, and is there {times} times"
            )
        if any(traces.pop(trace, 0) != times for trace in operation.further_traces):
            findings.append(f"{operation.trace} is there in part")
        if operation.outcome == "unanswered":
            operation.outcome = "unanswered and whole" if times else "unanswered and absent"
        if times:
            expected.update({(who, str(what)): n for (who, what), n in operation.changes.items()})
    findings += [f"Nobody asked for {trace}" for trace in traces]

    cursor.execute(_HOLDINGS)
    held = Counter({(int(player), what): int(amount) for player, what, amount in cursor})
    for key in sorted(expected.keys() | held.keys()):
        if expected[key] != held[key]:
            findings.append(f"{key} should be {expected[key]}, not {held[key]}")
    return findings
