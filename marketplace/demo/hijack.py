"""A stolen account, waiting for an agent to undo what the thief did with it."""

from datetime import datetime, timedelta

from django.test import override_settings

from economy.base import clock
from economy.ledger.models import Asset
from marketplace.demo import cast
from marketplace.demo.history import drop, give_credit, sell
from marketplace.reports import opening
from marketplace.reports.messages import Author

VICTIM = cast.STEAMIDS["Marlow"]
THIEF = cast.STEAMIDS["xX_Magpie_Xx"]
FENCE = cast.STEAMIDS["totally_legit"]
INNOCENT_BUYER = cast.STEAMIDS["Captain Wren"]
INNOCENT_SELLER = cast.STEAMIDS["Brasswick"]

PHOENIX, SABRE, CROWN, COMPASS, LANTERN, COG, BEACON = 403, 103, 203, 313, 302, 531, 303
STOLEN_ITEMS = (PHOENIX, SABRE, CROWN, COMPASS)
CREDIT = 12_000


# It shows what support can undo when nothing was held, and the loot has been sold on.
@override_settings(PRICE_GUARD_FACTOR=None)
def stage(began_at: datetime) -> None:
    """The victim's one honest sale is an hour before `began_at`, and all that follows is theft."""
    with clock.at(began_at - timedelta(days=40)):
        give_credit(VICTIM, CREDIT)
        for accomplice in THIEF, FENCE:
            give_credit(accomplice, 500)
        owned = {each: drop(VICTIM, each).pk for each in (*STOLEN_ITEMS, LANTERN)}
        cog, beacon = drop(FENCE, COG).pk, drop(INNOCENT_SELLER, BEACON).pk
    with clock.at(began_at - timedelta(hours=1)):
        sell(VICTIM, INNOCENT_SELLER, owned[LANTERN], 690)

    def trade(minute: int, seller: int, buyer: int, asset_id: int, price: int) -> int:
        with clock.at(began_at + timedelta(minutes=minute)):
            return sell(seller, buyer, asset_id, price)

    loot = {
        item: trade(minute, VICTIM, THIEF, owned[item], 3)
        for minute, item in enumerate(STOLEN_ITEMS, start=1)
    }
    junk = trade(6, FENCE, VICTIM, cog, CREDIT)
    trade(11, THIEF, FENCE, loot[SABRE], 5)
    trade(25, THIEF, INNOCENT_BUYER, loot[PHOENIX], 15_000)
    trade(40, INNOCENT_SELLER, THIEF, beacon, 7_000)
    with clock.at(began_at + timedelta(hours=2)):
        opening.report_problem(
            Author(VICTIM),
            posting_id=Asset.objects.get(pk=junk).posting_id,
            text=(
                f"I never bought this! Someone got into my account at about {began_at:%H:%M} UTC "
                "and emptied it. I did sell the Wisp Lantern myself."
            ),
        )
