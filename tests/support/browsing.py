"""Steps that a player takes in Playwright, found by the words on the page."""

from playwright.sync_api import expect

from marketplace.demo import cast


def sign_in(page, name):
    """`name` is on one of the stand-in's buttons."""
    page.goto("/")
    page.get_by_role("link", name="Sign in with Steam").click()
    page.get_by_role("button", name=name).click()
    expect(page.get_by_role("heading", name="Market")).to_be_visible()
    return page


def sign_in_at_desk(page, username):
    page.goto("/admin/")
    page.check_accessibility()
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(cast.STAFF_PASSWORD)
    press(page, "Sign in")
    return page


def follow(page, link):
    page.check_accessibility()
    page.get_by_role("link", name=link).first.click()
    page.wait_for_load_state()


def confirm(within, button):
    """An action at the desk, with its reason."""
    page = getattr(within, "page", within)
    within.get_by_label("Reason").fill("Ticket 4411")
    page.check_accessibility()
    with page.expect_navigation():
        press(within, button)
    expect(page.get_by_text("Done: ")).to_be_visible()


def press(within, name):
    within.get_by_role("button", name=name).first.click()


def open_dialog(within, name):
    press(within, name)
    return getattr(within, "page", within).get_by_role("dialog")


def expect_notice(page, words):
    expect(page.locator("main > .notice").last).to_contain_text(words)


def balance(page):
    return cents(page.locator("#balance").inner_text())


def cents(text):
    return int("".join(filter(str.isdigit, text)))
