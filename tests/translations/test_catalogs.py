"""Whatever fails here, `./run translations` mends it or names what is left to write."""

import ast
import gettext
import re
from html.parser import HTMLParser

import polib
import pytest
from django.conf import settings
from django.utils.translation import to_locale

from tests.translations import catalogs, marked
from tests.translations.marked import ROOT, Message

PLACEHOLDER = re.compile(r'%\(\w+\)\w|\{\w+\}|<[^>]+>|%%|["%{}<>]')
TEMPLATE_SYNTAX = re.compile(
    r"\{% blocktranslate.*?endblocktranslate %\}|\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}", re.DOTALL
)
# A quoted argument that starts like a sentence, outside `translate` and `_()`.
BARE_ARGUMENT = re.compile(r"""(?:\w=|default:|yesno:)["']([A-Z][a-z][^"']*)["']""")
SPOKEN_ATTRIBUTES = ("alt", "aria-label", "data-copied", "data-label", "placeholder", "title")

each_catalog = pytest.mark.parametrize("path", catalogs.PATHS, ids=lambda path: path.parts[-3])


@pytest.fixture(autouse=True)
def transactional_db():
    """These tests read files alone."""


@pytest.fixture(autouse=True)
def _books_hold():
    """As above."""


@pytest.fixture(scope="module")
def messages():
    return set(marked.everywhere())


class Unmarked(HTMLParser):
    def __init__(self, source):
        super().__init__()
        tags = TEMPLATE_SYNTAX.findall(source)
        self.found = [
            each for tag in tags for each in BARE_ARGUMENT.findall(tag.partition("%}")[0])
        ]
        self.feed(TEMPLATE_SYNTAX.sub(" ", source))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name in SPOKEN_ATTRIBUTES:
                self.handle_data(value)

    def handle_data(self, data):
        if re.search(r"[A-Za-z]{2}", data):
            self.found.append(data.strip())


def test_each_of_the_sites_languages_has_a_catalog():
    wanted = {to_locale(code) for code, _ in settings.LANGUAGES} - {"en"}
    assert wanted <= {path.parts[-3] for path in catalogs.PATHS}


@each_catalog
def test_it_holds_what_is_marked_and_no_more(path, messages):
    assert set(map(catalogs.message_of, catalogs.read(path))) == messages


@each_catalog
def test_everything_is_translated_with_its_placeholders(path):
    for entry in catalogs.read(path):
        assert entry.translated(), entry.msgid
        wanted = sorted(PLACEHOLDER.findall(entry.msgid_plural or entry.msgid))
        for text in entry.msgstr_plural.values() or [entry.msgstr]:
            assert sorted(PLACEHOLDER.findall(text)) == wanted, entry.msgid


@each_catalog
def test_it_is_compiled_as_written(path):
    def texts(catalog):
        return {catalogs.message_of(each): (each.msgstr, each.msgstr_plural) for each in catalog}

    compiled = path.with_suffix(".mo")
    assert texts(polib.mofile(str(compiled))) == texts(catalogs.read(path))
    with compiled.open("rb") as file:
        assert gettext.GNUTranslations(file).gettext("Market") != "Market"


def test_every_way_of_marking_a_template_is_found():
    source = """{% translate "It's" context "verb" %} {% tag label=_("Two words") %}
        {% blocktranslate count n=n %}{{ n }} hat{% plural %}{{ n }} hats{% endblocktranslate %}"""
    assert list(marked.in_template(source)) == [
        Message("It's", context="verb"),
        Message("Two words"),
        Message("%(n)s hat", plural="%(n)s hats"),
    ]


def test_no_template_has_unmarked_text():
    sample = '<p title="Hint">Words {% translate "Fine" %}{% include "x" with label="Price" %}</p>'
    assert Unmarked(sample).found == ["Price", "Hint", "Words"]

    found = {path: Unmarked(path.read_text("utf-8")).found for path in marked.templates()}
    assert {name: words for name, words in found.items() if words} == {}


def test_the_sites_code_marks_its_sentences(messages):
    """Those that a view returns, flashes or refuses with."""
    known = {text for each in messages for text in (each.text, each.plural)}
    for_programs = {"Change in held funds", "Change in debt"}  # columns of the CSV
    for_programs |= {"That price is far from the usual one"}  # the page asks in its own words
    for_programs |= {"An item's id", "The listing's id", "Open pages get no news: %s"}
    found = {
        node.value
        for path in (ROOT / "marketplace/site").rglob("*.py")
        if path.name != "tasks.py"
        for node in _values_in(ast.parse(path.read_text("utf-8")))
        if re.match(r"[A-Z][a-z']+( [a-z']+){2}", node.value)
    }
    assert len(found) > 100
    assert found - known - for_programs == set()


def _values_in(tree):
    """Its strings, less docstrings."""
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return [each for each in constants if isinstance(each.value, str) and each not in docstrings]
