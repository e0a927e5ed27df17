"""The real demo in a real Chromium. A page that misbehaves fails its test."""

import os
import shutil
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import accessibility
from tests.support.processes import Installation, copy_cluster

HOW_TO_GET_CHROMIUM = (
    "Chromium is missing: put `chromium` on PATH, or run `python -m playwright install chromium`"
)
LOOPBACK = ("127.0.0.1", "localhost")
PATIENCE_MS = 30_000
# No other host resolves, by name or by number, for a page or for Chromium itself.
LOOPBACK_ONLY = [
    "--no-proxy-server",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {', EXCLUDE '.join(LOOPBACK)}",
]
_UNUSED_FEATURES = (
    # Each window would load its address bar as a web page, and each page a process to spare.
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton",
    "SpareRendererForSitePerProcess,RenderDocument,ProactivelySwapBrowsingInstance",
    # Playwright turns these off too, in a list that this one replaces.
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,PaintHolding,MediaRouter",
    "HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,LensOverlay,AimEnabled,PreconnectToSearch",
    "OptimizationHints,NetworkTimeServiceQuerying,Translate,AutofillServerCommunication",
)
THRIFTY = [
    f"--disable-features={','.join(_UNUSED_FEATURES)}",
    *("--disable-gpu", "--disable-gpu-compositing", "--disable-software-rasterizer"),
    "--disable-site-isolation-trials",
    "--force-prefers-reduced-motion",
]


@pytest.fixture(autouse=True)
def transactional_db():
    """These tests use the demo's database, which is audited when the demo stops."""


@pytest.fixture(autouse=True)
def _books_hold():
    """See `demo`."""


@pytest.fixture(scope="module")
def browser():
    """Not for the session: while Playwright's event loop runs, Django refuses every query."""
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            stop = pytest.fail if os.environ.get("TRADEPOST_REQUIRE_BROWSER") else pytest.skip
            stop(HOW_TO_GET_CHROMIUM)
        expect.set_options(timeout=PATIENCE_MS)
        yield playwright.chromium.launch(executable_path=path, args=[*LOOPBACK_ONLY, *THRIFTY])


@pytest.fixture(scope="session")
def demo(migrated_cluster):
    """A running `serve --demo`, as an `Installation`. All tests share its data."""
    folder = Path(tempfile.mkdtemp(prefix="tradepost-test-"))
    copy_cluster(migrated_cluster, folder / "data")
    installation = Installation(folder / "data")
    try:
        with installation.serving("--demo", "--only", "web"):
            yield installation
            installation.command("audit_ledger")
    finally:
        shutil.rmtree(folder)


@pytest.fixture
def open_page(browser, demo):
    """Call it, with Playwright's context options, for a page with cookies of its own.

    `page.faults` collects what fails the test; one that expects a fault takes it out.
    """
    pages = []

    def open_(**options):
        context = browser.new_context(base_url=demo.url, **options)
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        pages.append(page)
        _watch(page, has_scripts=options.get("java_script_enabled", True))
        return page

    yield open_
    try:
        for page in pages:
            page.check_accessibility()
        assert [fault for page in pages for fault in page.faults] == []
    finally:
        for page in pages:
            page.context.close()


@pytest.fixture
def page(open_page):
    return open_page()


def _watch(page, *, has_scripts):
    """`page.check_accessibility()` runs axe. It also runs on the page that a test ends on."""
    page.faults = []

    def on_console(message):
        if message.type == "error":
            page.faults.append(f"Console error on {page.url}: {message.text}")

    def on_request(request):
        if urlsplit(request.url).hostname not in (*LOOPBACK, None):
            page.faults.append(f"Request for an outside host: {request.url}")

    def check_accessibility():
        if has_scripts and page.url != "about:blank":
            page.faults += accessibility.faults_on(page)

    page.on("console", on_console)
    page.on("pageerror", lambda error: page.faults.append(f"Script error on {page.url}: {error}"))
    page.context.on("request", on_request)
    page.check_accessibility = check_accessibility
