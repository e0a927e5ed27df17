import re

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize("has_scripts", [True, False])
def test_a_newcomer_tops_up_and_buys_through_steam(open_page, has_scripts):
    page = open_page(java_script_enabled=has_scripts)
    page.goto("/sign-in/?next=/store/")
    page.get_by_role("button", name="Come as a newcomer").click()

    page.get_by_role("button", name="Add $10.00").dblclick()
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("The credit has been added")).to_be_visible()
    page.check_accessibility()

    page.get_by_role("link", name="Back to the store").click()
    page.get_by_label("Quantity of Lift Tonic").fill("3")
    page.get_by_role("button", name="Buy Lift Tonic").dblclick()
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("Your purchase is in your inventory")).to_be_visible()

    page.get_by_role("link", name="Back to the store").click()
    expect(page.locator("tbody tr")).to_have_text(
        [re.compile(r"3\s×\sLift Tonic.*Delivered", re.S), re.compile(r"credit.*Delivered", re.S)]
    )
