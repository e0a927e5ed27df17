import pytest

from economy.ledger import freezes
from economy.ledger.models import Posting
from offers.models import Listing, Offer, Sale
from tests.support import make, races
from tests.support.make import ALICE, BOB
from tests.support.visitors import Form, Page, Visitor

ITEM = f"/market/{make.HAT}"


def test_a_resent_form_acts_once_and_says_so(bob):
    make.listed(ALICE, 1000, quantity=5)
    form = bob.open(ITEM).form("/buy")
    assert "You bought Hat 100 for $10.00." in bob.send(form)
    assert "That form was already sent. You bought Hat 100 for $10.00." in bob.send(form)
    assert make.wallet(BOB) == 9000


def test_a_double_click_acts_once(bob):
    make.listed(ALICE, 1000, quantity=5)
    form = bob.open(ITEM).form("/buy")
    responses = races.race(*[lambda: bob.post(form)] * 4)
    assert [each.get("X-Error-Code") for each in responses] == [None] * 4
    assert Sale.objects.count() == 1


def test_a_fresh_form_or_an_edited_one_acts_again(bob):
    make.listed(ALICE, 1000, quantity=5)
    form = bob.open(ITEM).form("/buy")
    bob.send(bob.send(form).form("/buy"))
    bob.send(form, quantity="2")
    assert make.wallet(BOB) == 6000


def test_a_refused_form_can_be_sent_again(bob):
    make.listed(ALICE, 15_000)
    form = bob.open(ITEM).form("/buy")
    assert "There is not enough in your wallet." in bob.send(form)
    make.money(BOB, 5000)
    assert "You bought" in bob.send(form)


def test_htmx_gets_a_refusal_for_the_form_and_a_new_page_for_a_success(bob):
    make.listed(ALICE, 1000)
    form = bob.open(ITEM, range="1M").form("/offer")
    refused = bob.post(form, htmx=True, price="11")
    assert Page(refused).text == "An offer cannot be above the asking price."
    assert refused["X-Error-Code"] == "price_above_listing"
    assert bob.post(form, htmx=True, price="9")["HX-Redirect"] == f"{ITEM}?range=1M"


def test_a_form_needs_both_of_its_tokens_and_a_post(bob):
    make.listed(ALICE, 1000)
    form = bob.open(ITEM).form("/buy")
    assert "This form is out of date" in bob.send(form, once="")
    assert "That form was out of date" in bob.send(form, csrfmiddlewaretoken="")
    assert bob.client.get(form.action, form.fields).status_code == 405
    assert not Sale.objects.exists()


def test_a_form_leads_back_only_to_this_site(bob):
    make.itemdef()
    form = bob.open(ITEM).form("/order")
    for elsewhere in ("https://example.com/", "//example.com", "/\\example.com", "/\r\nX: y", ""):
        assert bob.post(form, next=elsewhere).url == "/"


def test_a_frozen_player_is_signed_out_and_their_form_does_nothing(bob):
    make.listed(ALICE, 1000)
    form = bob.open(ITEM).form("/buy")
    freezes.freeze(steamid=BOB, actor=make.AGENT)
    assert bob.post(form).url == "/sign-in/?next=%2Fmarket%2F100"
    assert not Sale.objects.exists()


@pytest.mark.parametrize("field", ["price", "quantity"])
def test_bad_numbers_are_refused_by_every_form(bob, field):
    make.listed(ALICE, 1000, quantity=5)
    make.asset(BOB, quantity=5)
    item, inventory = bob.open(ITEM), bob.open("/my/inventory/")
    forms = [item.form("/buy"), item.form("/order"), inventory.form("/list"), item.form("/offer")]
    postings = Posting.objects.count()
    bad = ["-1", "true", "NaN", "1e309", "Infinity", "9" * 30, "5000001", "1\x00", "", "1.125"]
    for form in (each for each in forms if field in each.fields):
        for text in bad if form is forms[-1] else [*bad, "0"]:
            response = bob.post(form, htmx=True, **{"price": "10", field: text})
            assert "X-Error-Code" in response, (form.action, text)
    assert Posting.objects.count() == postings
    assert (Listing.objects.count(), Offer.objects.count()) == (1, 0)


def test_an_id_that_names_nothing_is_refused(bob):
    fields = bob.open("/my/api-keys/").form("/new").fields | {"price": "1"}
    for number in (0, 2**63, 10**30):
        for action in (
            *(f"/market/listings/{number}/{verb}" for verb in ("buy", "offer")),
            *(f"/market/{number}/order{verb}" for verb in ("", "/change", "/cancel")),
            *(f"/my/offers/{number}/{verb}" for verb in ("accept", "decline", "remove")),
            *(f"/my/api-keys/{number}/revoke", "/my/inventory/list", "/my/inventory/unlist"),
        ):
            assert "X-Error-Code" in bob.post(Form(action, fields), asset=number), action


def test_parallel_purchases_cannot_overdraw_a_wallet():
    make.money(BOB, 1000)
    for _ in range(6):
        make.listed(ALICE, 1000)
    bob = Visitor(BOB)
    forms = [form for form in bob.open(ITEM).forms if form.action.endswith("/buy")]
    responses = races.race(*(lambda form=form: bob.post(form, htmx=True) for form in forms))
    codes = sorted(each.get("X-Error-Code", "") for each in responses)
    assert codes == ["", *["insufficient_balance"] * 5]
    assert make.wallet(BOB) == 0


def test_a_request_that_breaks_midway_changes_nothing_and_can_be_resent(bob, monkeypatch):
    make.listed(ALICE, 1000)
    form = bob.open(ITEM).form("/buy")
    bob.client.raise_request_exception = False
    with monkeypatch.context() as broken:
        broken.setattr("marketplace.site.wording.paid", None)  # after the sale, before its commit
        page = bob.send(form)
    assert (page.response.status_code, make.wallet(BOB), make.holdings(BOB)) == (500, 10_000, [])
    assert "Something broke on our side" in page
    bob.send(form)
    assert (make.wallet(BOB), make.holdings(BOB)) == (9000, [(make.HAT, 1)])
