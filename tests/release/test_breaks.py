"""The check that `.ci/run` makes can fail: a copy of the first release is broken in every way."""

import shutil

from tests.release import breaks

CLOCK, CREDIT = "economy/base/clock.py", "economy/ledger/management/commands/credit.py"
TRACING, MOVED = "economy/ledger/tracing/following.py", "economy.ledger.tracing.following"
# A file, some of its text, what replaces it, and the lines that the check must give.
EDITS = [
    (CLOCK, "def at(", "def pinned(", ["Public object was removed: economy.base.clock.at"]),
    (
        TRACING,
        "postings: Collection[Posting])",
        "deliveries: Collection[Posting])",
        [
            f"Parameter was added as required: {MOVED}.follow_postings(deliveries)",
            f"Parameter was removed: {MOVED}.follow_postings(postings)",
        ],
    ),
    (
        TRACING,
        "    lot: Lot\n",
        "    age: int\n    lot: Lot\n",
        [
            "Gone or changed: class economy.ledger.tracing.Fragment: field 4, lot",
            "Newly required by class economy.ledger.tracing.Fragment: age",
        ],
    ),
    (
        "economy/steam/microtxn.py",
        "NO_PAYMENT_METHOD = 105",
        "NO_PAYMENT_METHOD = 905",
        [
            "Gone or changed: class economy.steam.microtxn.ErrorCode: "
            "the value NO_PAYMENT_METHOD = 105"
        ],
    ),
    (
        "marketplace/demo/stand_in/models.py",
        "    achievements =",
        "    age = models.IntegerField()\n    _achievements =",
        [
            "Gone or changed: field achievements of model stand_in.Account",
            "Newly required by model stand_in.Account: age",
            "Public object was removed: marketplace.demo.stand_in.models.Account.achievements",
        ],
    ),
    ("marketplace/site/urls.py", '"theme/"', '"colours/"', ["Gone or changed: route /theme/"]),
    (
        "offers/api/routes/prices.py",
        "    total_items: int",
        "    total_items: str",
        ["Gone or changed: reply field content.total_items (integer) of GET /item/pricing/bulk"],
    ),
    (
        CREDIT,
        '"--reason"',
        '"--why"',
        [
            "Gone or changed: flag --reason of command credit",
            "Newly required by command credit: flag --why",
        ],
    ),
    ("marketplace/cli.py", '"bench":', '"measure":', ["Gone or changed: command bench"]),
    (
        "offers/tasks.py",
        "@shared_task\ndef sweep_offers",
        "def sweep_offers",
        ["Gone or changed: task offers.tasks.sweep_offers"],
    ),
    (
        "marketplace/settings/economy.py",
        '"OFFER_MAX_ACTIVE"',
        '"MAX_OFFERS"',
        ["Gone or changed: setting OFFER_MAX_ACTIVE"],
    ),
    (
        "economy/ledger/migrations/0001_initial.py",
        "initial = True",
        "initial = False",
        ["Gone or changed: migration economy/ledger/migrations/0001_initial.py (e956bfaa)"],
    ),
    # These break nothing.
    (TRACING, "*moves: Move)", "*moves: Move, limit: int = 0)", []),
    (TRACING, "    lot: Lot\n", "    lot: Lot\n    is_new: bool = False\n", []),
    ("economy/ledger/audit.py", "KEPT_DIFFERENCES = 200", "KEPT_DIFFERENCES = 300", []),
]


def test_each_break_is_named_and_nothing_else(unpack, workspace):
    released = unpack("0.1.0", workspace / "released")
    edited = shutil.copytree(released, workspace / "edited")
    turn_into_a_package(edited / TRACING, exports="Fragment, follow, follow_postings")
    for name, old, new, _ in EDITS:
        text = (edited / name).read_text()
        assert old in text, (name, old)
        (edited / name).write_text(text.replace(old, new, 1))

    found = breaks.between(breaks.surface_of(released), breaks.surface_of(edited))

    assert found == sorted(line for *_, lines in EDITS for line in lines)


def turn_into_a_package(file, *, exports):
    package = file.parent
    package.mkdir()
    package.with_suffix(".py").rename(file)
    (package / "__init__.py").write_text(f"from .{file.stem} import {exports}\n")
