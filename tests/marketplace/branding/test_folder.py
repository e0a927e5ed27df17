"""Settings are read at start-up, so this takes a real server."""

import re
import subprocess

import pytest

FILES = {
    "static/site/logo.svg": '<svg xmlns="http://www.w3.org/2000/svg" id="ours"/>',
    "static/site/brand.css": ":root { --accent: teal; }",
    "templates/site/studio/page.html": (
        '{% extends "site/studio/page.html" %}'
        "{% block content %}Ahoy {{ block.super }}{% endblock %}"
    ),
    "pages/privacy.md": "# Our privacy\n\nWe keep little.",
}
PO = 'msgid "Skip to content"\nmsgstr "Zur Beute"\n'


def test_a_studio_makes_the_site_its_own_without_a_fork(install, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (catalog := tmp_path / "locale/de/LC_MESSAGES").mkdir(parents=True)
    try:
        subprocess.run(["msgfmt", "-o", catalog / "django.mo", "-"], input=PO.encode(), check=True)
    except FileNotFoundError:
        pytest.skip("msgfmt is missing: install gettext")
    installation = install(BRANDING_DIR=str(tmp_path), SITE_NAME="Skyport")

    with installation.serving("--only", "web") as client:
        page = client.get("/pages/privacy/", headers={"Accept-Language": "de"}).text
        for words in "Skyport", "Ahoy", "We keep little.", "Zur Beute":
            assert words in page
        for name in "logo.svg", "brand.css":
            address = re.search(rf'"(/static/site/{name.partition(".")[0]}[^"]*)"', page)[1]
            assert client.get(address).text == FILES[f"static/site/{name}"]
        assert "Trading API · Skyport" in client.get("/api/docs/").text
        assert "Skyport support" in client.get("/admin/login/").text
