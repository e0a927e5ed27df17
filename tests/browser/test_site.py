"""The site on a phone, by keyboard, without scripts, and the little that scripts add."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browsing import balance, expect_notice, open_dialog, press, sign_in

PAGES = (
    *("/", "/market/603", "/store/", "/my/inventory/", "/my/offers/", "/my/offers/sent/"),
    *("/my/buy-orders/", "/my/wallet/", "/my/notifications/", "/my/api-keys/"),
    *("/my/security/", "/my/cases/", "/my/cases/new/"),
)


@pytest.mark.parametrize(("width", "scheme"), [(375, "dark"), (1280, "light")])
def test_every_page_fits_and_passes_axe(open_page, width, scheme):
    page = open_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    sign_in(page, "Halyard")
    for path in PAGES:
        page.goto(path)
        expect(page.get_by_text("Sample data.")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == width, path
        page.check_accessibility()


def test_axe_notices_a_page_that_is_spoiled(page):
    page.goto("/market/603")
    page.locator("h1").evaluate("each => each.style.color = '#eee'")
    page.locator("main img").first.evaluate("each => each.removeAttribute('alt')")
    page.check_accessibility()
    assert [fault.split()[3] for fault in page.faults] == ["color-contrast", "image-alt"]
    page.faults.clear()
    page.goto("about:blank")


def test_the_search_follows_the_typing_and_lives_in_the_address(page, demo):
    page.goto("/")
    page.get_by_label("Search items").press_sequentially("compass")
    expect(page.get_by_role("status")).to_have_text("3 items")
    expect(page.get_by_label("Search items")).to_be_focused()
    page.get_by_label("Epic").check()
    expect(page).to_have_url(f"{demo.url}/?q=compass&tag=rarity%3AEpic")
    page.locator(".card").click()
    page.get_by_role("link", name="1M").click()
    expect(page.get_by_role("link", name="1M")).to_have_attribute("aria-current", "true")
    page.go_back()
    expect(page.locator(".card h2")).to_have_text(["Homeward Compass"])
    expect(page.get_by_label("Epic")).to_be_checked()


def test_buying_by_keyboard_alone(page):
    def tab_to(control):
        for _ in range(40):
            page.keyboard.press("Tab")
            if control.evaluate("each => each === document.activeElement"):
                return
        pytest.fail(f"Tab never reached {control}")

    sign_in(page, "Sprocket")
    tab_to(page.get_by_role("link", name="Skip to content"))
    page.keyboard.press("Enter")
    tab_to(page.get_by_label("Search items"))
    page.keyboard.type("galley")
    expect(page.locator(".card")).to_have_count(1)
    tab_to(page.locator(".card a"))
    page.keyboard.press("Enter")
    buy = page.get_by_role("button", name="Buy for")
    tab_to(buy)
    for key in ("Enter", "Tab", "Escape"):
        page.keyboard.press(key)
    expect(buy).to_be_focused()
    page.keyboard.press("Enter")
    tab_to(page.get_by_role("button", name="Confirm purchase"))
    page.keyboard.press("Enter")
    expect_notice(page, "You bought Galley Lantern")


def test_trading_on_a_phone_with_scripts_off(open_page):
    page = open_page(java_script_enabled=False, viewport={"width": 375, "height": 800})
    sign_in(page, "Mistral")
    before = balance(page)
    page.get_by_text("Filters", exact=True).click()
    page.get_by_label("Supply").check()
    page.get_by_label("Search items").fill("iron")
    press(page, "Apply filters")
    page.locator(".card").click()
    press(open_dialog(page, "Buy for"), "Confirm purchase")
    expect_notice(page, "You bought Iron Ingot")
    assert balance(page) < before

    page.get_by_role("link", name="Sell yours").click()
    page.get_by_label("Select Iron Ingot").first.check()
    page.get_by_label("Price per unit").fill("2,50")
    press(page, "List selected")
    press(page, "List at this price")
    expect_notice(page, "listed at $2.50. After the fee you receive $2.38")
    press(page, "Dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(13, 18, 29)")


def test_many_items_are_repriced_and_unlisted_together(page):
    sign_in(page, "Old Tallow")
    page.goto("/my/inventory/?show=listed")
    page.get_by_label("Select all").check()
    page.get_by_label("Price per unit").fill("999")
    press(page, "List selected")
    expect(page.get_by_text("Far too high").first).to_be_visible()
    page.check_accessibility()
    press(page, "List at this price")
    expect_notice(page, "listed at $999.00 each")
    assert set(page.locator(".price-tag").all_inner_texts()) == {"$999.00"}
    page.get_by_label("Select all").check()
    press(page, "Price each…")
    page.get_by_role("link", name="Undercut by a cent").click()
    expect(page).to_have_url(re.compile("rule=undercut"))
    page.check_accessibility()
    for field in page.get_by_label("Price for one").all():
        field.fill("")
    expect(page.locator(".pricing .sums dd")).to_have_text("$0.00")
    page.get_by_role("link", name="Suggested").click()
    press(page, "List at these prices")
    expect_notice(page, "you receive")
    page.goto("/my/inventory/?show=listed")
    listed = page.locator(".card").count()
    for box in page.locator(".pick input").all()[:2]:
        box.check()
    press(page, "Unlist selected")
    expect(page.locator(".card")).to_have_count(listed - 2)


def test_a_key_is_copied_and_a_statement_is_downloaded(open_page):
    page = sign_in(open_page(permissions=["clipboard-read", "clipboard-write"]), "Brasswick")
    page.get_by_label("Account").click()
    page.get_by_role("link", name="API keys").click()
    press(page, "Make a key")
    press(page, "Copy")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert re.fullmatch("[0-9a-f]{64}", page.evaluate("navigator.clipboard.readText()"))
    page.get_by_role("link", name="Wallet:").click()
    with page.expect_download() as download:
        press(page, "Export CSV")
    oldest = download.value.path().read_text(encoding="utf-8").splitlines()[-1]
    assert oldest.endswith("Balance adjustment,,,450.00,0.00,0.00,0.00,450.00")


def test_an_icon_that_fails_to_load_leaves_the_placeholder(page):
    page.route("**/demo/art/*", lambda route: route.fulfill(body="no image"))
    with page.expect_response("**/no-icon.svg") as placeholder:
        page.goto("/market/603")
    assert placeholder.value.ok


def test_a_form_whose_answer_is_lost_says_so_and_acts_once_when_resent(page):
    def lose_answer(route):
        route.fetch()
        route.abort()

    sign_in(page, "Juniper Gale")
    page.goto("/market/501")
    page.route("**/buy", lose_answer, times=1)
    dialog = open_dialog(page, "Buy for")
    press(dialog, "Confirm purchase")
    expect(dialog.get_by_role("alert")).to_contain_text("The site did not answer")
    press(dialog, "Confirm purchase")
    expect_notice(page, "That form was already sent. You bought Lift Tonic")
    page.faults[:] = [each for each in page.faults if not re.search("ERR_FAILED|htmx:", each)]


def test_a_form_whose_token_has_ended_asks_for_a_reload(page):
    sign_in(page, "Juniper Gale")
    page.goto("/market/511")
    page.context.clear_cookies(name="csrftoken")
    dialog = open_dialog(page, "Buy for")
    press(dialog, "Confirm purchase")
    expect(dialog.get_by_role("alert")).to_contain_text("Reload the page")
    page.faults[:] = [each for each in page.faults if "403" not in each]


def test_a_long_word_does_not_widen_an_items_page(open_page):
    page = open_page(viewport={"width": 375, "height": 800})
    page.goto("/market/603")
    texts = page.locator("h1, .description, .tags .badge, .subject bdi")
    texts.evaluate_all("all => all.forEach(each => each.textContent = 'W'.repeat(80))")
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_pointing_at_the_chart_reads_out_one_period(page):
    page.goto("/market/501?range=1Y")
    reading = page.locator(".chart .reading:visible")
    expect(reading).to_contain_text("on average")
    page.locator(".chart .slot").first.hover(force=True)
    expect(reading).to_have_text(re.compile(r"Week of .+: \d+ sold at \$"))
