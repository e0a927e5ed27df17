from datetime import timedelta

from django.db.models.expressions import RawSQL

from economy.base import clock
from economy.players import notifications
from economy.players.models import Notification
from offers import haggling
from offers.notifications import groups
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.visitors import Visitor

NEWS = "/my/notifications/"
SOLD = "You sold Hat 100 for $10.00. After the fee you received $9.50."


def sell(price=1000):
    make.money(BOB, price)
    make.sale(ALICE, BOB, make.asset(ALICE).pk, price)


def news():
    rows = Visitor(ALICE).open(NEWS).response.context["rows"]
    return [row.sentence for row in rows]


def as_0_1_0_stored_them():
    Notification.objects.update(subject=None, facts=RawSQL("facts - 'fee'", []))


def test_35_offers_made_and_removed_leave_only_the_sale():
    sell()
    hat = make.listed(ALICE)
    for _ in range(35):
        haggling.remove_offer(buyer=CAROL, offer_id=make.offer(CAROL, hat, 0).pk)
    assert notifications.count_unread(ALICE) == 1
    assert news() == [SOLD]


def test_35_open_offers_are_one_line_until_they_die_even_unswept():
    sell()
    hats = [make.listed(ALICE, itemdefid=each) for each in range(1, 6)]
    for buyer in range(1, 8):
        for hat in hats:
            make.offer(buyer, hat, 0)
    assert news() == ["You have 35 offers.", SOLD]
    assert notifications.count_unread(ALICE) == 0
    with clock.at(clock.now() + timedelta(days=2)):
        assert news() == [SOLD]


def test_a_new_sale_is_not_added_to_those_already_seen():
    sell(), sell(39)
    both = "You sold 2 × Hat 100 for $10.39. After the fee you received $9.88."
    assert news() == [both]
    sell()
    assert news() == news() == [SOLD, both]


def test_what_arrives_after_the_reading_stays_unread_and_head_reads_nothing():
    sell()
    Visitor(ALICE).client.head(NEWS)
    assert notifications.count_unread(ALICE) == 1
    shown = groups.read(ALICE, count=30).rows
    sell()
    groups.mark_read(shown)
    assert notifications.count_unread(ALICE) == 1


def test_the_ungrouped_reading_marks_only_what_it_gives():
    sell(), sell(), sell()
    notifications.read(ALICE, count=1)
    assert notifications.count_unread(ALICE) == 2


def test_the_same_thing_told_thrice_is_one_line():
    hat = make.listed(BOB)
    for _ in range(3):
        haggling.decline_offer(seller=BOB, offer_id=make.offer(ALICE, hat, 0).pk)
    assert news() == ["Your offer of $0.00 for Hat 100 was declined."]
    assert "3 times" in Visitor(ALICE).open(NEWS)


def test_an_old_sale_names_the_fee_of_its_day_or_none(settings):
    sell()
    as_0_1_0_stored_them()
    settings.MARKET_FEE_BPS = 2000
    Notification.objects.create(
        player_id=ALICE, kind="item_sold", facts={"itemdefid": HAT, "price": 5}
    )
    assert news() == ["You sold Hat 100 for $0.05.", SOLD]


def test_an_old_notification_of_an_offer_shows_only_while_it_is_open():
    make.money(BOB, 900)
    hat = make.listed(ALICE)
    make.offer(BOB, hat, 900)
    dead = make.offer(CAROL, hat, 0)
    as_0_1_0_stored_them()
    haggling.remove_offer(buyer=CAROL, offer_id=dead.pk)
    assert news() == ["You have an offer of $9.00 for Hat 100."]
    assert notifications.count_unread(ALICE) == 0
