from playwright.sync_api import expect

from tests.support.browsing import balance, cents, expect_notice, open_dialog, press

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


def test_a_purchase_in_german_on_a_phone(open_page):
    page = open_page(locale="de-DE", timezone_id="Europe/Berlin", **PHONE)
    page.goto("/")
    page.get_by_role("link", name="Mit Steam anmelden").click()
    press(page, "Mistral")
    expect(page.get_by_role("contentinfo")).to_contain_text("Zeitzone: Europe/Berlin")

    page.get_by_role("searchbox").fill("Messingschlussel")
    expect(page.locator("#count")).to_have_text("1 Gegenstand")
    page.locator("#results").get_by_role("link", name="Messingschlüssel").click()
    expect(page.get_by_text("Passt in jede Kiste und Truhe.")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    offer = open_dialog(page, "Angebot machen")
    offer.get_by_label("Ihr Angebot für ein Stück").fill("1.250")
    press(offer, "Angebot senden")
    expect(offer.get_by_role("alert")).to_contain_text("Geben Sie 1250 oder 1,25 ein.")
    press(offer, "Schließen")

    before = balance(page)
    purchase = open_dialog(page.locator(".deal"), "Für")
    price = purchase.locator("strong").first.inner_text()
    assert price == f"{cents(price) // 100},{cents(price) % 100:02}\N{NO-BREAK SPACE}$"
    page.check_accessibility()
    press(purchase, "Kauf bestätigen")
    expect_notice(page, f"Sie haben Messingschlüssel für {price} gekauft.")
    assert balance(page) == before - cents(price)

    press(page, "简体中文")
    expect(page.get_by_role("heading", name="黄铜钥匙", level=1)).to_be_visible()
