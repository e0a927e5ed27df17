"""Staff deal with the demo's held theft and its duplication bug."""

from playwright.sync_api import expect

from economy.base.money import format_cents
from marketplace.demo import duplication, game, held_theft
from tests.support.browsing import balance, confirm, follow, press, sign_in, sign_in_at_desk


def test_an_agent_goes_from_the_alert_to_the_unwinding(page, demo):
    desk = sign_in_at_desk(page, "agent")
    desk.get_by_role("row").filter(has_text="3 unusual sales").locator("a").first.click()
    press(desk, "Take the case")
    expect(desk.get_by_role("link", name="Hand it back")).to_be_visible()
    case = desk.url
    follow(desk, "Unwind a hijack")
    expect(desk.get_by_text("Held until")).to_have_count(3)
    press(desk, "Preview the rollback")
    confirm(desk, "Confirm rollback")

    expect(desk.locator(".tiles")).to_contain_text(f"Balance{format_cents(held_theft.CREDIT)}")
    inventory = desk.locator("section", has=desk.get_by_role("heading", name="Inventory"))
    for itemdefid in held_theft.STOLEN_ITEMS:
        expect(inventory).to_contain_text(game.BY_ID[itemdefid].name)
    expect(inventory).not_to_contain_text("Copy")
    expect(inventory).not_to_contain_text("locked")

    desk.goto(case)
    confirm(desk, "Close the case")
    demo.command("audit_ledger")


def test_a_supervisor_pauses_recalls_and_resumes(open_page, demo):
    name = duplication.ITEM.name
    buyer = sign_in(open_page(), "Nimbus")
    before = balance(buyer)
    desk = sign_in_at_desk(open_page(), "supervisor")
    follow(desk, "Economy")
    follow(desk, "Pause this item")
    confirm(desk.locator("#pause"), "Pause")
    buyer.goto(f"/market/{duplication.ITEM.id}")
    expect(buyer.get_by_text("paused").first).to_contain_text(name)

    follow(desk, "Economy")
    desk.locator(".surges li", has_text=name).get_by_role("link", name="Recall").click()
    desk.check_accessibility()
    press(desk, "Preview the recall")
    expect(desk.get_by_role("heading", name="Who received them")).to_be_visible()
    # Those who received most come first. The others had an honest drop that day.
    for honest in desk.get_by_role("checkbox").all()[len(duplication.CLAIMS) :]:
        honest.check()
    press(desk, "Preview again")
    expect(desk.locator(".tiles")).to_contain_text("Made for 2 players240")
    expect(desk.locator(".tiles")).to_contain_text("Sold on the site10$25.00")
    expect(desk.locator(".tiles")).to_contain_text("Gone4")
    confirm(desk, "Recall")

    follow(desk, "Resume what was paused")
    for pause in desk.locator("#resume").get_by_role("checkbox").all():
        pause.check()
    confirm(desk.locator("#resume"), "Resume the ticked")
    expect(desk.get_by_text("Nothing is paused")).to_be_visible()
    buyer.reload()
    expect(buyer.get_by_text("paused")).to_have_count(0)
    assert balance(buyer) == before + duplication.SOLD_TO_EACH * duplication.PRICE
    demo.command("audit_ledger")
