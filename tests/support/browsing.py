"""Steps that a player takes in Playwright, found by the words on the page."""

from playwright.sync_api import expect


def sign_in(page, name):
    """`name` is on one of the stand-in's buttons."""
    page.goto("/")
    page.get_by_role("link", name="Sign in with Steam").click()
    page.get_by_role("button", name=name).click()
    expect(page.get_by_role("heading", name="Market")).to_be_visible()
    return page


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
