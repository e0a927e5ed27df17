from playwright.sync_api import expect

from tests.support.browsing import balance, expect_notice, open_dialog, press, sign_in


def test_a_cart_whose_price_rises_under_it(open_page):
    seller = sign_in(open_page(), "Halyard")
    buyer = sign_in(open_page(viewport={"width": 360, "height": 800}), "Sprocket")

    def ask(price, within, button, saving):
        dialog = open_dialog(within, button)
        dialog.get_by_label("Price for one").fill(price)
        press(dialog, saving)
        expect_notice(seller, f"listed at ${price}")

    seller.goto("/my/inventory/?show=unlisted")
    card = seller.locator(".card", has=seller.get_by_role("button", name="Sell")).first
    link = card.get_by_role("link").first
    name, address = link.inner_text(), link.get_attribute("href")
    suggested = open_dialog(card, "Sell").get_by_role("button", name="Suggested")
    cents = round(100 * float(suggested.get_attribute("data-price"))) * 3 // 2
    first, risen = (f"{each / 100:.2f}" for each in (cents, cents + 25))
    seller.goto(f"/my/inventory/?show=unlisted&q={name}")
    ask(first, seller, f"Sell {name}", "List for sale")

    buyer.goto(address)
    before = balance(buyer)
    row = buyer.locator(".listings tr", has_text="Halyard").filter(has_text=f"${first}")
    press(open_dialog(row, "Buy"), "Add to cart")
    expect_notice(buyer, "Your cart holds")
    buyer.locator("#cart").click()
    expect(buyer.get_by_role("button", name=f"Buy all for ${first}")).to_be_visible()

    seller.goto(f"/my/inventory/?show=listed&q={name}")
    ask(risen, seller.locator(".card", has_text=f"${first}"), "Edit", "Save listing")

    press(buyer, "Buy all for")
    expect(buyer.get_by_role("alert").first).to_contain_text(f"has risen to ${risen}")
    buyer.get_by_role("link", name="Reload").click()
    expect(buyer.get_by_text(f"Risen to ${risen}")).to_be_visible()
    assert balance(buyer) == before
    assert buyer.evaluate("document.documentElement.scrollWidth") == 360
    assert buyer.locator(".brand span").evaluate("name => name.scrollWidth <= name.clientWidth")
    buyer.check_accessibility()
    press(buyer, f"Accept ${risen}")
    press(buyer, f"Buy all for ${risen}")
    expect_notice(buyer, f"You bought 1 item for ${risen}")
    assert balance(buyer) == before - cents - 25
