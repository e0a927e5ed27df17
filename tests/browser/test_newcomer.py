"""One newcomer's first visit, with a sample player on the other side of each trade."""

import httpx
from playwright.sync_api import expect

from marketplace.demo import cast, game
from tests.support.browsing import balance, cents, expect_notice, open_dialog, press, sign_in
from tests.support.environment import INVENTORY_KEY

BOUGHT, FOUND, WANTED = (game.BY_ID[each] for each in (311, 112, 131))


def test_from_sign_in_to_a_filled_buy_order(demo, open_page):
    newcomer = sign_in(open_page(), "Come as a newcomer")
    trader = sign_in(open_page(), "Nimbus")
    steamid = newcomer.locator(".menu small").text_content()

    find_wallet_empty_and_top_up(newcomer)
    assert balance(newcomer) == 1000

    price = buy(newcomer, BOUGHT)
    assert balance(newcomer) == 1000 - price
    newcomer.get_by_role("link", name="Inventory").click()
    expect(card(newcomer, BOUGHT)).to_contain_text("Trade-locked until")

    drop(demo, steamid, FOUND)
    newcomer.reload()
    list_for_sale(newcomer, FOUND)
    make_offer(trader, FOUND)
    accept_offer(newcomer)
    assert balance(newcomer) == 1000 - price + 285

    bid = place_order(newcomer, WANTED)
    drop(demo, cast.STEAMIDS["Nimbus"], WANTED)
    sell_to_highest_bid(trader, WANTED)
    newcomer.get_by_role("link", name="Notifications").click()
    newcomer.check_accessibility()
    newcomer.get_by_role("link", name=f"Your buy order bought {WANTED.name}").click()
    expect(card(newcomer, WANTED)).to_be_visible()
    assert balance(newcomer) == 1000 - price + 285 - bid


def drop(demo, steamid, item):
    """The game hands out an item, which unlike one bought after a top-up is not trade-locked."""
    call = {"key": INVENTORY_KEY, "appid": 480, "steamid": steamid, "itemdefid[0]": item.id}
    url = f"{demo.url}/IInventoryService/AddItem/v1/"
    assert httpx.post(url, data=call, timeout=60, trust_env=False).headers["X-eresult"] == "1"


def card(page, item):
    return page.locator(".card", has_text=item.name)


def find_wallet_empty_and_top_up(page):
    page.get_by_label("Search items").press_sequentially("cadet")
    expect(page.locator(".card")).to_have_count(1)
    page.get_by_role("link", name=BOUGHT.name).last.click()
    dialog = open_dialog(page, "Buy for")
    press(dialog, "Confirm purchase")
    expect(dialog.get_by_role("alert")).to_contain_text("not enough in your wallet")
    page.check_accessibility()
    dialog.get_by_role("link", name="Top up").click()
    press(page, "Add $10.00")
    press(page, "Approve")
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()


def buy(page, item):
    page.goto(f"/market/{item.id}")
    price = cents(page.get_by_role("button", name="Buy for").inner_text())
    open_dialog(page, "Buy for").get_by_role("button", name="Confirm purchase").dblclick()
    expect_notice(page, f"You bought {item.name}")
    return price


def list_for_sale(page, item):
    dialog = open_dialog(card(page, item), "Sell")
    dialog.get_by_label("Price for one").fill("1,250")
    expect(dialog).to_contain_text("can be read in two ways")
    dialog.get_by_label("Price for one").fill("3,5")
    expect(dialog).to_contain_text("Buyer pays$3.50 You receive, less the 5% fee$3.33")
    page.check_accessibility()
    press(dialog, "List for sale")
    expect_notice(page, "1 item listed at $3.50")


def make_offer(page, item):
    page.goto(f"/market/{item.id}")
    dialog = open_dialog(page.get_by_role("row").filter(has_text="$3.50"), "Offer")
    dialog.get_by_label("Your offer").fill("$3")
    press(dialog, "Send offer")
    expect_notice(page, "Your offer of $3.00 is with the seller")


def accept_offer(page):
    page.reload()
    page.get_by_role("link", name="Offers 1 unread").click()
    expect(page.get_by_role("row").last).to_contain_text("$0.50 (14%) under")
    page.check_accessibility()
    press(page, "Accept")
    expect_notice(page, "Sold for $3.00")


def place_order(page, item):
    """A cent under the cheapest listing, so that it rests at the top of the book."""
    page.goto(f"/market/{item.id}")
    bid = cents(page.locator(".asks strong").first.inner_text()) - 1
    dialog = open_dialog(page, "Place a buy order")
    dialog.get_by_label("Most you pay").fill(f"{bid / 100:.2f}")
    press(dialog, "Place order")
    expect_notice(page, f"Your buy order for {item.name} is open")
    return bid


def sell_to_highest_bid(page, item):
    page.goto("/my/inventory/?show=unlisted")
    dialog = open_dialog(card(page, item).first, "Sell")
    press(dialog, "Match the highest bid")
    press(dialog, "List for sale")
    expect_notice(page, "1 item sold at once")
