"""An alert leads a buyer to a listing, and the two haggle to a sale. Neither reloads a page."""

import httpx
from playwright.sync_api import expect

from marketplace.demo import game
from marketplace.demo.cast import STEAMIDS
from tests.support.browsing import balance, cents, expect_notice, open_dialog, press, sign_in
from tests.support.doors import Doors

SELLER, BUYER = "Captain Wren", "Brasswick"
ITEM = game.BY_ID[122]  # no other test trades it
PROMISED_MS = 5000
# The demo runs without beat, so the test runs beat's task.
BEAT = "from offers.watchlist.tasks import raise_watch_alerts; raise_watch_alerts()"


def dollars(price):
    return f"${price / 100:.2f}"


def appears(locator):
    expect(locator).to_be_visible(timeout=PROMISED_MS)


def row_with(page, *words):
    rows = page.get_by_role("row").filter(has_text=ITEM.name)
    for each in words:
        rows = rows.filter(has_text=each)
    return rows.first


def test_an_alert_fires_and_two_players_haggle_to_a_sale(demo, open_page):
    with httpx.Client(base_url=demo.url, timeout=60, trust_env=False) as client:
        Doors(client).grant(STEAMIDS[SELLER], ITEM.id)
    seller = sign_in(open_page(), SELLER)
    buyer = sign_in(open_page(viewport={"width": 375, "height": 800}), BUYER)
    sellers_before, buyers_before = balance(seller), balance(buyer)

    buyer.goto(f"/market/{ITEM.id}")
    asking = cents(buyer.locator(".asks strong").first.inner_text()) - 1
    offer, counter = asking - 2, asking - 1
    watch(buyer, asking)
    buyer.get_by_role("link", name="Notifications").click()
    list_for_sale(seller, asking, least=offer)
    seller.goto("/my/offers/")
    demo.command("shell", "-c", BEAT)
    alert = buyer.get_by_role("link", name=f"{ITEM.name} was listed at {dollars(asking)}")
    appears(alert)
    alert.click()

    make_offer(buyer, offer)
    buyer.goto("/my/offers/sent/")
    appears(row_with(seller, BUYER, "Active"))
    dialog = open_dialog(row_with(seller, BUYER, "Active"), "Counter")
    dialog.get_by_label("Your price for one").fill(dollars(counter))
    seller.check_accessibility()
    press(dialog, "Send counter-offer")
    expect_notice(seller, "is with the buyer")

    appears(row_with(buyer, "Countered"))
    dialog = open_dialog(row_with(buyer, "Countered"), f"Buy for {dollars(counter)}")
    press(dialog, "Confirm purchase")
    expect_notice(buyer, f"You bought {ITEM.name} for {dollars(counter)}")
    appears(row_with(seller, "Counter accepted"))
    earned = counter - counter * 5 // 100
    assert (balance(seller), balance(buyer)) == (sellers_before + earned, buyers_before - counter)
    seller.get_by_role("link", name="Notifications").click()
    expect(seller.locator(".news li").first).to_contain_text(f"you received {dollars(earned)}")


def watch(page, price):
    dialog = open_dialog(page, "Watch")
    dialog.get_by_label("for sale at or below").fill(dollars(price))
    page.check_accessibility()
    press(dialog, "Add to watchlist")
    expect_notice(page, "It is on your watchlist")


def list_for_sale(page, price, *, least):
    page.goto(f"/my/inventory/?show=unlisted&q={ITEM.name}")
    dialog = open_dialog(page.locator(".card").first, "Sell")
    dialog.get_by_label("Price for one").fill(dollars(price))
    dialog.get_by_label("Least offer").fill(dollars(least))
    press(dialog, "List for sale")
    expect_notice(page, f"no offer below {dollars(least)}")


def make_offer(page, least):
    dialog = open_dialog(page, "Make an offer")
    dialog.get_by_label("Your offer").fill(dollars(least - 1))
    press(dialog, "Send offer")
    expect(dialog.get_by_role("alert")).to_contain_text(f"no offer below {dollars(least)}")
    dialog.get_by_label("Your offer").fill(dollars(least))
    press(dialog, "Send offer")
    expect_notice(page, "is with the seller")
