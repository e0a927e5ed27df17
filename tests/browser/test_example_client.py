"""examples/game_client.py against the demo, and the link that it prints."""

import re
import subprocess
import sys

from playwright.sync_api import expect

from marketplace.environment import FILES_DIR

STORY = re.compile(
    r"Signed in as (?P<steamid>\d+)\n"
    r"Found: Salvage Crate, Brass Key\n"
    r"The crate held: (?P<prize>.+)\n"
    r"Listed it for (?P<price>\d+) cents\n"
    r"See it at (?P<link>.+)\n"
)


def test_it_earns_a_drop_opens_a_crate_and_lists_the_prize(demo, open_page):
    command = [sys.executable, FILES_DIR / "examples" / "game_client.py", demo.url]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)

    story = STORY.fullmatch(done.stdout)
    assert story, done.stdout + done.stderr
    with demo.cursor() as cursor:
        cursor.execute(
            """SELECT name, price FROM ledger_asset AS asset
               JOIN catalog_itemdef AS itemdef ON itemdef.id = asset.itemdef_id
               LEFT JOIN offers_listing ON asset_id = asset.id
               WHERE owner_id = %s AND asset.quantity > 0""",
            [story["steamid"]],
        )
        assert cursor.fetchall() == [(story["prize"], int(story["price"]))]

    overlay = open_page()
    overlay.goto(story["link"])
    expect(overlay.get_by_text(f"Steam id {story['steamid']}")).to_be_visible()
    overlay.check_accessibility()
    overlay.get_by_role("button", name="Yes, sign me in").click()
    expect(overlay.locator(".card", has_text=story["prize"])).to_be_visible()
