"""Open pages follow the market, and leave alone what the player is doing."""

import httpx
import pytest
from playwright.sync_api import expect

from marketplace.demo.cast import STEAMIDS
from tests.support.browsing import balance, open_dialog, sign_in
from tests.support.doors import Doors

PROMISED_MS = 5000
ITEM = 201
SELLER, BUYER, CHANCER = "Old Tallow", "Juniper Gale", "Nimbus"

HIDE = """hidden => {
    Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
    document.dispatchEvent(new Event("visibilitychange"));
}"""
# In the instant that an offer is added, presses whatever then lies where Accept was.
AIM = """button => {
    const {x, y} = button.getBoundingClientRect();
    new MutationObserver((_, observer) => {
        observer.disconnect();
        const hit = document.elementFromPoint(x + 5, y + 5);
        const press = new MouseEvent("click", {bubbles: true, cancelable: true, detail: 1});
        window.press = {isOnAnother: hit !== button && hit.textContent === button.textContent,
                        acted: hit.dispatchEvent(press)};
    }).observe(button.closest("tbody"), {childList: true});
}"""


class Bots:
    def __init__(self, demo, client):
        self.doors = Doors(client)
        steamids = [STEAMIDS[name] for name in (SELLER, BUYER, CHANCER)]
        self.tokens = demo.log_in(self.doors, steamids)
        demo.command("credit", "--amount=20000", "--reason=test", *steamids)

    def send(self, name, path, **body):
        reply = self.doors.write(self.tokens[STEAMIDS[name]], path, **body)
        assert reply["success"], reply

    def list_one(self, price):
        asset = self.doors.grant(STEAMIDS[SELLER], ITEM)["items"][0]["itemid"]
        self.send(SELLER, "/inventory/price", ids=asset, price=price)
        return asset


@pytest.fixture(scope="module")
def bots(demo):
    with httpx.Client(base_url=demo.url, timeout=60, trust_env=False) as client:
        yield Bots(demo, client)


def appears(locator):
    expect(locator).to_be_visible(timeout=PROMISED_MS)


def test_an_item_page_changes_around_a_half_typed_offer_and_rests_while_hidden(page, bots):
    first = bots.list_one(9001)
    sign_in(page, BUYER).goto(f"/market/{ITEM}")
    rows = page.locator(".listings tr")
    dialog = open_dialog(rows.filter(has_text="$90.01"), "Offer")
    typed = dialog.get_by_label("Your offer for one")
    typed.press_sequentially("8")

    bots.list_one(9000)
    bots.send(CHANCER, "/item/buy", id=first, price=9001)
    appears(rows.filter(has_text="$90.00"))
    appears(page.locator("section", has_text="Recent sales").get_by_text("$90.01"))
    page.keyboard.type("5")
    expect(typed).to_have_value("85")
    expect(typed).to_be_focused()
    page.keyboard.press("Escape")
    page.get_by_role("heading", level=1).click()
    expect(rows.filter(has_text="$90.01")).to_have_count(0)

    page.evaluate(HIDE, True)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    bots.list_one(9002)
    page.wait_for_timeout(3200)
    assert asked == []
    page.evaluate(HIDE, False)
    appears(rows.filter(has_text="$90.02"))

    # A form that came with a redraw is sent by htmx, and so shows its refusal in place.
    dialog = open_dialog(rows.filter(has_text="$90.02"), "Offer")
    dialog.get_by_label("Your offer for one").fill("a lot")
    page.keyboard.press("Enter")
    expect(dialog.locator(".refusal .error")).to_be_visible()


def test_offers_badges_and_the_wallet_follow_and_no_press_lands_on_a_new_offer(page, bots):
    asset = bots.list_one(9100)
    bots.send(BUYER, "/offers/create", id=asset, price=9050)
    sign_in(page, SELLER).goto("/my/offers/")
    store = page.context.new_page()
    store.goto("/store/")
    before = balance(store)
    accept = page.locator("tr", has_text="$90.50").get_by_role("button", name="Accept")
    accept.focus()
    accept.evaluate(AIM)

    bots.send(CHANCER, "/offers/create", id=asset, price=8000)
    appears(page.locator("tr", has_text="$80.00").get_by_text("New"))
    assert page.evaluate("press") == {"isOnAnother": True, "acted": False}
    expect(accept).to_be_focused()

    store.locator(".bell .count").evaluate_all("all => all.forEach(each => each.remove())")
    bots.send(CHANCER, "/item/buy", id=asset, price=9100)
    paid = f"${(before + 9100 - 455) / 100:,.2f}"
    expect(store.locator("#balance")).to_have_text(paid, timeout=PROMISED_MS)
    expect(store.locator(".bell .count")).to_be_visible()
    expect(store.get_by_role("heading", level=1)).to_have_text("Store")
