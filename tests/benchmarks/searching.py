"""The market page and its search at 50,000 definitions and at 500, each with 200,000 listings."""

import json
import random
from contextlib import ExitStack
from functools import partial
from urllib.parse import urlencode

from tests.benchmarks import figures, load, seeding
from tests.benchmarks.stage import say

LISTINGS, PLAYERS, REQUESTS_PER_ROUND = 200_000, 2000, 20
SORTS = ["for-sale", "recently-sold", "cheapest", "dearest", "name"]
KINDS = ["Hat", "Axe", "Ring", "Cape", "Lamp", "Sabre", "Boots", "Helm", "Épée", "Crate"]
LOOKS = [
    "Rusty",
    "Gilded",
    "Frozen",
    "Ancient",
    "Storm",
    "Royal",
    "Cursed",
    "Plain",
    "Shining",
    "Warden's",
]
SYLLABLES = [first + last for first in "bdfghklmnprstvz" for last in "aeiou"]
# Each makes a query from a definition drawn at random.
QUERIES = {
    "The market, in any order": lambda item: {"sort": SORTS[item["itemdefid"] % 5]},
    "A tag": lambda item: {"tag": item["tags"]},
    "A search for a letter": lambda item: {"q": item["name"][-1]},
    "A search for a tenth of the items": lambda item: {"q": item["name"].split()[1]},
    "A search for a hundredth": lambda item: {"q": item["name"].partition(" of ")[0]},
    "A search for a whole name": lambda item: {"q": item["name"]},
    "A search in Chinese": lambda item: {"q": item["name_schinese"][1:3]},
    "A search that finds nothing": lambda item: {"q": item["name"].split()[-1] + "stor"},
}


def run(stage, options):
    with ExitStack() as stack:
        large, small = (open_market(stack, stage, size) for size in (50_000, 500))
        for work, query in QUERIES.items():
            measures = {"large": partial(large, query), "small": partial(small, query)}
            figures.interleave(1, **measures)  # warms the workers
            rounds = figures.interleave(options.rounds, **measures).values()
            yield figures.compare(f"{work}, beside 500 items", *rounds, unit="ms", at_most=1.5)


def define(itemdefid, dice):
    maker = "".join(dice.choices(SYLLABLES, k=3)).title()
    return {
        "itemdefid": itemdefid,
        "type": "item",
        "name": f"{dice.choice(LOOKS)} {dice.choice(KINDS)} of {maker}",
        "name_german": f"Stück von {maker}",
        "name_schinese": "".join(chr(0x4E00 + dice.randrange(2000)) for _ in range(5)),
        "tags": f"rarity:{dice.randrange(6)}",
        "tradable": True,
    }


def open_market(stack, stage, size):
    say(f"Seeding {size:,} definitions")
    dice = random.Random(size)
    items = [define(number, dice) for number in range(1, size + 1)]
    catalog = stage.folder / f"catalog-{size}.json"
    catalog.write_text(json.dumps({"items": items}))
    installation = stage.install(f"search_{size}")
    installation.environment["PAGE_CACHE"] = "off"  # a page's queries are what is timed
    with installation.cursor() as cursor:
        seeding.add_world(cursor, players=PLAYERS)
        item = f"floor({size} * random() ^ 3)::int"  # a long tail
        seeding.add_items(
            cursor, "listed", LISTINGS, seller=f"mod(n, {PLAYERS})", buyer=0, item=item
        )
        installation.command("import_itemdefs", str(catalog))
        seeding.settle(cursor)
    stack.enter_context(installation.serving("--only=web"))

    def measure(query):
        drawn = dice.choices(items, k=REQUESTS_PER_ROUND)
        requests = [load.request(f"/?{urlencode(query(each))}") for each in drawn]
        waits = load.send_all(installation.port, requests, clients=1, expect=b"Market")[0]
        return figures.latency(waits)

    return measure
