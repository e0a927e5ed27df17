import pytest
from django.urls import get_resolver
from django.utils import translation

from marketplace.branding import pages, terms
from marketplace.branding.models import Acceptance
from marketplace.environment import CannotStart
from marketplace.site.terms.gate import TRADES
from offers.models import Sale
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.visitors import Page, Visitor

TERMS = "# Terms *of* trade\n\nBe **kind**. <script>alert(1)</script>\n"
# Leaving the market, and seeking help, never wait for the terms.
NOT_TRADES = {
    *("cancel_order", "unlist_assets", "decline_offer", "remove_offer", "decline_counter"),
    *("withdraw_counter", "block", "unblock", "watch", "unwatch", "remove_from_cart"),
    *("add_to_cart", "add_cheapest_to_cart"),
    *("update_cart", "revoke_api_key", "sign_out_everywhere", "restore_profile"),
}


@pytest.fixture
def publish(settings, tmp_path_factory):
    def publish_(files):
        """As a restart with new files would."""
        settings.BRANDING_DIR = tmp_path_factory.mktemp("branding")
        for name, text in files.items():
            path = settings.BRANDING_DIR / "pages" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text if isinstance(text, bytes) else text.encode())

    return publish_


@pytest.fixture
def bob():
    make.listed(ALICE, 1000)
    make.money(BOB, 5000)
    return Visitor(BOB, "Bob")


def buying(visitor):
    return visitor.open(f"/market/{HAT}").form("/buy")


def test_a_page_is_served_as_text_and_linked_from_the_footer(publish):
    publish({"terms.md": TERMS, "house-rules.md": "No shouting.", "notes.txt": "x"})

    page = Visitor().open("/pages/terms/")

    assert "<h1>Terms of trade</h1>" in page.html
    assert "<strong>kind</strong>. &lt;script&gt;" in page.html
    assert '<a href="/pages/house-rules/">House rules</a>' in Visitor().open("/").html
    for missing in "notes", "nothing", "..%2Fpages%2Fterms":
        Visitor().open(f"/pages/{missing}/", status=404)


@pytest.mark.parametrize("files", [{"our terms.md": "x"}, {"de/terms.md": b"\xfcber"}])
def test_a_bad_file_is_named_at_start_up(publish, files):
    publish(files)
    with pytest.raises(CannotStart, match=next(iter(files))):
        pages.read_all()


def test_without_terms_nobody_is_asked(publish, bob):
    publish({"privacy.md": "# Privacy"})
    bob.send(buying(bob))
    assert (Sale.objects.count(), Acceptance.objects.count()) == (1, 0)


def test_the_first_trade_waits_for_the_terms_and_their_acceptance_is_recorded(publish, bob):
    publish({"terms.md": TERMS})
    form = buying(bob)

    asked = Page(bob.client.get(bob.post(form).url))
    assert ("Nothing was done yet" in asked, Sale.objects.count()) == (True, 0)
    for _ in range(2):
        assert bob.post(asked.form("/terms/accept")).url == f"/market/{HAT}"
    assert not Sale.objects.exists()
    bob.send(form)

    recorded = Acceptance.objects.get()
    assert (recorded.player_id, recorded.wording.text) == (BOB, TERMS)
    assert recorded.accepted_at < Sale.objects.get().created_at
    assert "You accepted the terms on" in bob.open("/pages/terms/")


def test_changed_terms_are_asked_again_and_an_old_page_accepts_nothing(publish, bob):
    publish({"terms.md": TERMS})
    bob.send(bob.open("/pages/terms/").form("/terms/accept"))
    alice = Visitor(ALICE)
    left_open = alice.open("/pages/terms/").form("/terms/accept")

    publish({"terms.md": "# Terms\n\nBe quick."})

    assert alice.post(left_open)["X-Error-Code"] == "terms_changed"
    assert bob.post(buying(bob), htmx=True)["X-Error-Code"] == "terms_not_accepted"
    assert (Acceptance.objects.get().wording.text, Sale.objects.count()) == (TERMS, 0)


def test_terms_read_in_one_language_hold_in_all(publish, bob):
    publish({"terms.md": TERMS, "de/terms.md": "# Bedingungen"})
    with translation.override("de"):
        terms.accept(steamid=BOB, as_shown=terms.shown(), is_from_game=False)

    assert not terms.are_owed_by(BOB)
    assert Acceptance.objects.get().wording.text == "# Bedingungen"


def test_every_action_of_the_site_is_known_to_trade_or_not():
    def routes(patterns):
        for each in patterns:
            yield from routes(each.url_patterns) if hasattr(each, "url_patterns") else [each]

    def is_action(view):
        inner = getattr(view, "__wrapped__", None)
        return bool(inner) and (view.__code__.co_qualname.startswith("action.") or is_action(inner))

    site = list(routes(get_resolver("marketplace.site.urls").url_patterns))
    actions = {each.name for each in site if is_action(each.callback)}

    assert actions - TRADES == NOT_TRADES
    assert {each.name for each in site} >= TRADES
