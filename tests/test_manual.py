"""The manual agrees with the code, and its links lead somewhere."""

import re
import runpy

import pytest

from marketplace import environment
from marketplace.environment import FILES_DIR, PACKAGE_DIR

PAGES = [FILES_DIR / "README.md", *sorted((FILES_DIR / "docs").glob("*.md"))]
SET_BY_SERVE = {"TRADEPOST_DEMO"}
# No variable at all is the only way to ask for these.
DEFAULTS_IN_WORDS = {"None", "Embedded", "Generated", "Loopback", "Varies"}


@pytest.fixture(autouse=True)
def transactional_db():
    """No database is needed."""


@pytest.fixture(autouse=True)
def _books_hold():
    """Nor is there one to audit."""


def documented_defaults():
    page = (FILES_DIR / "docs/settings.md").read_text()
    return dict(re.findall(r"^\| `([A-Z_]+)` \| (.*?) \|", page, re.M))


def settings_given(variables, monkeypatch):
    monkeypatch.setattr(environment, "text", lambda name, default="": variables.get(name, default))
    monkeypatch.setattr(environment, "secret_key", lambda: "unused")
    modules = [runpy.run_path(str(path)) for path in (PACKAGE_DIR / "settings").glob("[a-z]*.py")]
    return {name: value for each in modules for name, value in each.items() if name.isupper()}


def test_the_settings_page_names_every_setting_and_no_other():
    reading = r'environment\.\w+\(\s*"([A-Z_]+)"'
    read = {
        name
        for package in ("economy", "offers", "marketplace")
        for path in (FILES_DIR / package).rglob("*.py")
        for name in re.findall(reading, path.read_text())
    }
    read |= set(re.findall(r'\("([A-Z_]+)"\)', (PACKAGE_DIR / "environment.py").read_text()))
    assert set(documented_defaults()) == read - SET_BY_SERVE


def test_typing_the_documented_defaults_changes_nothing(monkeypatch):
    defaults = documented_defaults()
    typed = {name: each.strip("`") for name, each in defaults.items() if each.startswith("`")}
    assert {defaults[name] for name in defaults.keys() - typed.keys()} <= DEFAULTS_IN_WORDS

    untouched = settings_given({}, monkeypatch)
    assert settings_given(typed, monkeypatch) == untouched
    assert [name for name, each in defaults.items() if each == "None" and untouched[name]] == []
    assert settings_given({"MARKET_FEE_BPS": "501"}, monkeypatch) != untouched


def links_of(page):
    """Each as a path and an anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def anchors_of(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    headings = re.findall(r"^#+ (.+)$", prose, re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = [
        (page.name, path.name, anchor)
        for page in PAGES
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {path for path, _ in links_of(PAGES[0])}
    shown = {path for page in PAGES for path, _ in links_of(page)}
    assert set((FILES_DIR / "docs/images").iterdir()) <= shown
