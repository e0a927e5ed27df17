"""An agent undoes the demo's hijack, from the front page to the closed case."""

from playwright.sync_api import expect

from economy.base.money import format_cents
from marketplace.demo import hijack
from tests.support.browsing import confirm, follow, sign_in_at_desk

STOLEN = ["Phoenix", "Sabre", "Crown", "Compass"]
HONEST_PROCEEDS = 690 - 34  # of the lantern, which Marlow sold before the theft


def test_an_agent_undoes_the_hijack(page):
    desk = sign_in_at_desk(page, "agent")
    follow(desk, "Report from a player")
    follow(desk, "Unwind a hijack")
    follow(desk, "Freeze it first")
    confirm(desk, "Freeze")

    desk.get_by_role("row").filter(has_text="Wisp Lantern").get_by_role("checkbox").uncheck()
    desk.check_accessibility()
    desk.get_by_role("button", name="Preview the rollback").click()
    expect(desk.get_by_text("Captain Wren gets $150.00.")).to_be_visible()
    confirm(desk, "Confirm rollback")

    before = format_cents(hijack.CREDIT + HONEST_PROCEEDS)
    expect(desk.locator(".tiles")).to_contain_text(f"Balance{before}")
    expect(desk.locator(".tiles")).to_contain_text("Debt$0.00")
    inventory = desk.locator("section", has=desk.get_by_role("heading", name="Inventory"))
    expect(inventory.locator("tbody tr")).to_have_count(len(STOLEN))
    for name in STOLEN:
        expect(inventory).to_contain_text(name)
    expect(inventory).not_to_contain_text("Copy")

    follow(desk, "Report from a player")
    confirm(desk, "Close the case")
