from economy.inventory import grants
from economy.ledger import actors
from economy.players.models import Notification
from marketplace.site.account import notification_wording, notifications
from offers import buy_orders, haggling
from tests.support import make
from tests.support.make import ALICE, BOB, HAT

NEWS = "/my/notifications/"


def sentences(page):
    return [row.sentence for row in page.response.context["rows"]]


def test_each_kind_is_told_newest_first(alice, bob):
    offer = make.offer(BOB, make.listed(ALICE))
    make.rolled_back(haggling.accept_offer(seller=ALICE, offer_id=offer.pk).sale_id)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=100, quantity=2)
    make.listed(ALICE, 100, quantity=2)
    assert sentences(bob.open(NEWS)) == [
        "Your buy order bought 2 × Hat 100 for $2.00.",
        "Support reversed the sale of Hat 100 for $9.00.",
        "Your offer was accepted: Hat 100 is yours for $9.00.",
    ]
    assert sentences(alice.open(NEWS)) == [
        "You sold 3 × Hat 100 for $11.00. After the fee you received $10.45.",
        "Support reversed the sale of Hat 100 for $9.00.",
    ]


def test_a_grant_is_told(alice):
    make.itemdef(auto_stack=True)
    grants.grant(steamid=ALICE, items=[(HAT, 3)], actor=actors.GAME_SERVER, notify=True)
    assert sentences(alice.open(NEWS)) == ["You received 3 × Hat 100."]


def test_a_notification_needs_no_item_and_can_lead_anywhere(alice, monkeypatch):
    monkeypatch.setitem(notification_wording.TELLINGS, "news", ("About {page}.", "item", ("page",)))
    Notification.objects.create(player_id=ALICE, kind="news", facts={"page": 7})
    page = alice.open(NEWS)
    assert sentences(page) == ["About 7."]
    assert "/market/7" in page.values("a", "href")


def test_no_kind_lacks_words():
    assert set(notification_wording.TELLINGS) == set(Notification.Kind)


def test_opening_the_page_reads_only_what_it_shows_and_paging_misses_none(alice, bob):
    Notification.objects.bulk_create(
        Notification(player_id=each, kind="case_closed", facts={"case_id": case_id})
        for case_id in range(1, 121)
        for each in (ALICE, BOB)
    )
    assert "Notifications 99+ unread" in alice.open("/")
    first = alice.open(NEWS)
    assert first.text.count("New") == notifications.PER_PAGE
    assert "Notifications 90 unread" in first
    pages = [alice.open(NEWS, page=number) for number in (1, 2, 3, 4)]
    assert len({each for page in pages for each in sentences(page)}) == 120
    assert pages[-1].values("a", "rel") == ["prev"]
    assert "unread" not in pages[-1]
    assert "99+ unread" in bob.open("/")
