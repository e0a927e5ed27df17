from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from economy.catalog.descriptions import fill_properties, render_html, render_plain

LINK = '<a href="https://example.com/a%20b%20c" rel="nofollow noopener noreferrer">'


@pytest.mark.parametrize(
    ("text", "html", "plain"),
    [
        ("[B]a[/b] [i]b", "<strong>a</strong> <em>b</em>", "a b"),
        ("[b][i]a[/b]b[/i]", "<strong><em>a</em></strong>b", "ab"),
        ("[COLOR=#d2d2d2]a[/COLOR][blink]b[/blink]", "ab", "ab"),
        ("[Limited] [I was there] a[0]", *["[Limited] [I was there] a[0]"] * 2),
        ("<b>&\r\n\r\nx", "&lt;b&gt;&amp;<br><br>x", "<b>&\n\nx"),
        ("[h1]a[/h1]\nb[hr]c", "<strong>a</strong><br>b<br>c", "a\nb\nc"),
        ("a\n[list]\n[*]b\n[*]c\n[/list]\nd", "a<ul><li>b</li><li>c</li></ul>d", "a\n• b\n• c\nd"),
        ("One of: [*]a [*]b", "One of:<br>• a<br>• b", "One of:\n• a\n• b"),
        ("[url=https://example.com/a%20b%20c]a[/url]", f"{LINK}a</a>", "a"),
        ("[url=javascript:alert(1)]a[/url]", "a", "a"),
        ('[url=https://example.com/"onclick="x]a[/url]', "a", "a"),
        ("a[img]https://example.com/a.png[/img]b[img=x]c", "abc", "abc"),
        ("[noparse][b]a[/b][/noparse]", "[b]a[/b]", "[b]a[/b]"),
    ],
)
def test_bbcode_is_rendered_from_the_safe_list_or_removed(text, html, plain):
    assert render_html(text) == html
    assert render_plain(text) == plain


def test_a_property_stays_text():
    properties = {"owner": "<i>[b]%kills%", "kills": 3}
    assert render_html("[u]%owner%[/u]", properties) == "<u>&lt;i&gt;[b]%kills%</u>"
    assert render_plain("[u]%owner%[/u]", properties) == "<i>[b]%kills%"


def test_properties_are_filled_and_other_percent_signs_stay():
    text = "%kills% %shiny% (%unset%) 5% to 10% https://example.com/a%20b%20c"
    filled = fill_properties(text, {"kills": 0, "shiny": False})
    assert filled == "0 false () 5% to 10% https://example.com/a%20b%20c"


def test_endless_nesting_is_cut_off():
    assert render_html("[b]" * 20_000 + "a").count("<strong>") == 20


TAGS = ("b", "list", "olist", "*", "quote", "h1", "url", "img", "noparse", "script")
PIECES = [
    *(f"[{slash}{tag}]" for tag in TAGS for slash in ("", "/")),
    *("[url=https://example.com/?a&b']", "https://example.com", "<script>", "%name%"),
    *'[]"&\n a\x00',
]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_balanced_html_from_the_safe_list(text):
    html = render_html(text, {"name": '"><img>'})
    root = ElementTree.fromstring(f"<div>{html.replace('<br>', '<br/>')}</div>")
    for element in root.iterfind(".//*"):
        assert element.tag in {"strong", "ul", "ol", "li", "blockquote", "a", "br"}
        assert element.attrib.keys() <= {"href", "rel"}
        assert element.get("href", "https://").startswith("https://")
        assert element.tag != "a" or element.find(".//a") is None
