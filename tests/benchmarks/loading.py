"""The waits that an operator meets, each timed as a whole command."""

import json
import time
from statistics import median

from tests.benchmarks import figures
from tests.support.processes import Installation

DEFINITIONS = 50_000
MOST_SECONDS = {
    f"Importing {DEFINITIONS:,} definitions": 30,
    "The demo's first start, on a migrated database": 20,
    "Its second start": 10,
}


def run(stage, options):
    catalog = stage.folder / "catalog.json"
    catalog.write_text(json.dumps([define(number + 1) for number in range(DEFINITIONS)]))
    rounds = [time_each(stage, catalog, number) for number in range(options.rounds)]
    for (work, most), times in zip(MOST_SECONDS.items(), zip(*rounds, strict=True), strict=True):
        took = f"{figures.spread(times)} s"
        yield figures.row(work, took, "", "", "", f"< {most} s", median(times) < most)


def define(itemdefid):
    shown = {
        "itemdefid": itemdefid,
        "name": f"Item {itemdefid}",
        "description": "A [b]fine[/b] thing to own. " * 10,
        "icon_url": f"https://icons.example/{itemdefid}.png",
        "tags": f"rarity:{itemdefid % 5};slot:{itemdefid % 9}",
        "price": "1;USD199,EUR179,GBP159",
    }
    if itemdefid % 10 == 0:
        return shown | {"type": "bundle", "bundle": f"{itemdefid - 1}x2;{itemdefid - 2}"}
    return shown | {"type": "item", "tradable": True, "exchange": "1x2,2;rarity:1*5"}


def time_each(stage, catalog, number):
    importer = stage.install(f"catalog_{number}")
    started = time.perf_counter()
    importer.command("import_itemdefs", "--strict", catalog)
    times = [time.perf_counter() - started]
    demo = Installation(stage.folder / f"demo_{number}")
    demo.command("migrate")
    for _ in range(2):
        started = time.perf_counter()
        with demo.serving("--demo"):
            times.append(time.perf_counter() - started)
    return times
