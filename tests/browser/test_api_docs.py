import json

from playwright.sync_api import expect


def test_the_page_calls_the_api_under_the_sites_policy(page, demo):
    key = demo.command("api_key", 777).stdout.split()[1]

    response = page.goto("/api/docs")
    page.get_by_text("Log in", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("textbox", name="Request body").fill(json.dumps({"apiKey": key}))
    page.get_by_role("button", name="Execute").click()

    expect(page.locator(".live-responses-table")).to_contain_text('"jwt"')
    assert "unsafe" not in response.headers["content-security-policy"]
