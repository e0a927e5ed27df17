"""The compiled catalogs are checked in, so that an installation needs no gettext."""

import ast
import gettext
import re
from pathlib import Path

import pytest

import economy

ROOT = Path(economy.__file__).parent
CATALOGS = sorted(ROOT.glob("*/locale/*/LC_MESSAGES/django.po"))
MARKERS = ("_", "gettext", "gettext_lazy", "gettext_noop")
ENTRY = re.compile(r'^msgid ((?:".*"\n)+)msgstr ((?:".*"\n)+)', re.MULTILINE)
PLACEHOLDER = re.compile(r"%\(\w+\)\w|\{\w+\}")


def marked_in(app):
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in app.rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    return {
        call.args[0].value
        for call in calls
        if getattr(call.func, "id", "") in MARKERS and isinstance(call.args[0], ast.Constant)
    }


def written_in(catalog):
    entries = ENTRY.findall(catalog.read_text(encoding="utf-8"))
    return dict(tuple(ast.literal_eval(f"({text})") for text in entry) for entry in entries)


@pytest.mark.parametrize("catalog", CATALOGS, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_sentence_is_translated_and_compiled(catalog):
    written = written_in(catalog)
    with catalog.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)

    sentences = marked_in(catalog.parents[3])

    assert sentences
    for sentence in sentences:
        assert compiled.gettext(sentence) == written[sentence], sentence
        assert set(PLACEHOLDER.findall(sentence)) == set(PLACEHOLDER.findall(written[sentence]))
