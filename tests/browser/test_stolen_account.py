"""A victim finds a stranger's sign-in, locks their account, and talks to support."""

from playwright.sync_api import expect

from tests.support.browsing import expect_notice, follow, press, sign_in, sign_in_at_desk

VICTIM = "Pip the Purser"  # whom no other test signs in


def test_a_victim_locks_their_account(open_page, demo):
    thief = sign_in(open_page(java_script_enabled=False), VICTIM)
    victim = sign_in(open_page(viewport={"width": 390, "height": 800}), VICTIM)
    victim.get_by_label("Account", exact=True).click()
    follow(victim, "Security")
    expect(victim.get_by_role("row").filter(has_text="127.0.0.1")).to_have_count(2)
    follow(victim, "My account was stolen")
    victim.get_by_label("What did you notice?").fill("A sign-in that was not mine")
    victim.check_accessibility()
    press(victim, "Freeze my account")
    expect_notice(victim, "Your account is frozen")
    thief.reload()
    expect(thief.get_by_role("link", name="Sign in with Steam")).to_be_visible()

    desk = sign_in_at_desk(open_page(), "agent")
    desk.get_by_role("row").filter(has_text="My account was stolen").locator("a").first.click()
    press(desk, "Take the case")
    expect(desk.get_by_text("Written since the freeze")).to_be_visible()
    desk.get_by_label("Reply to the player").fill("Have you changed your Steam password?")
    press(desk, "Send to the player")
    expect(desk.get_by_text("Waiting for the player")).to_be_visible()

    victim.goto("/my/inventory/")
    victim.locator(".news a").click()
    expect(victim.get_by_text("Have you changed your Steam password?")).to_be_visible()
    victim.get_by_label("Write to support").fill("Yes, just now")
    press(victim, "Send")
    expect(victim.get_by_text("Support has your message")).to_be_visible()
    assert victim.evaluate("document.documentElement.scrollWidth") == 390

    desk.reload()
    expect(desk.get_by_text("Player answered")).to_be_visible()
    desk.get_by_label("Reason").fill("Nothing was taken")
    desk.check_accessibility()
    press(desk, "Close the case")
    follow(desk, VICTIM)
    follow(desk, "Unfreeze")
    desk.get_by_label("Reason").fill("The owner has the Steam account back")
    press(desk, "Unfreeze")
    expect(desk.get_by_text("Done: Unfreeze")).to_be_visible()
    demo.command("audit_ledger")
