import pytest
from django.contrib.auth.models import User

from economy.catalog import currencies
from economy.inventory import consumption
from economy.ledger.actors import GAME_SERVER
from economy.players import api_keys
from economy.players.identity import PlayerFrozen
from economy.players.models import Player
from marketplace.support.models import LogEntry
from offers import buy_orders, errors
from offers.models import BuyOrder, Listing, Offer
from tests.support import asset_server, make, races
from tests.support.bots import Bot
from tests.support.make import ALICE, BOB, HAT
from tests.support.staff import PASSWORD, Staff, words


def action(name, pk=ALICE):
    return f"/admin/actions/{name}/{pk}/"


def test_a_freeze_ends_everything_and_stops_all_but_steam_s_deliveries(agent):
    make.money(ALICE, 2000)
    bot, key = Bot(ALICE), api_keys.issue_key(steamid=ALICE)
    hat, in_trade = make.listed(ALICE), asset_server.set_unowned(ALICE, make.asset(ALICE).pk)
    make.offer(ALICE, make.listed(BOB))
    buy_orders.place(buyer=ALICE, itemdefid=HAT, price=100, quantity=3)

    agent.confirm(action("freeze"))

    assert not Listing.objects.filter(seller=ALICE, quantity__gt=0).exists()
    assert (Offer.objects.get().status, BuyOrder.objects.get().quantity) == (3, 0)
    assert make.wallet(ALICE) == 2000
    assert asset_server.set_unowned(ALICE, hat.pk, reference=2)["success"] is False
    with pytest.raises(PlayerFrozen):
        consumption.consume(steamid=ALICE, asset_id=hat.pk, quantity=1, actor=GAME_SERVER)
    returned = asset_server.set_owned(ALICE, in_trade["new_assetid"], action=asset_server.ROLLBACK)
    assert returned["success"] is True
    assert asset_server.trade(BOB, ALICE, make.asset(BOB).pk, reference=3)

    agent.confirm(action("unfreeze"))

    assert not Player.objects.get(pk=ALICE).is_frozen
    assert bot.get("/user/balance").status_code == 401
    with pytest.raises(api_keys.InvalidApiKey):
        api_keys.find_key(key)
    assert [entry.action for entry in LogEntry.objects.order_by("pk")] == ["freeze", "unfreeze"]


def test_a_freeze_leads_back_to_the_page_that_asked_for_it(agent, sale):
    trades = f"/admin/players/{ALICE}/hijack/"

    assert agent.confirm(f"{action('freeze')}?next={trades}").url == trades
    assert "already frozen" in words(agent.send(action("freeze")))


@pytest.mark.parametrize(
    ("amount", "currency", "balance"), [("12.5", 1, 2250), ("-$0.05", 1, 995), ("-300", 2, 700)]
)
def test_an_adjustment_is_in_dollars_or_in_whole_units(supervisor, amount, currency, balance):
    currencies.define_currency(currency_id=2, name="Gems", tradable=False)
    make.money(ALICE, 1000, currency)

    supervisor.confirm(action("adjust"), amount=amount, currency=currency)

    assert Player.objects.get().balances.get().available == balance


def test_a_faulty_form_is_shown_again_and_changes_nothing(supervisor):
    make.money(ALICE, 1000)
    good = {"amount": "1", "currency": 1}

    for fault, complaint in (
        ({"amount": "0"}, "must not be zero"),
        ({"amount": "1.234"}, "in dollars"),
        ({"amount": "9" * 30}, "in dollars"),
        ({"amount": "-10.01"}, "Insufficient balance"),
        ({"currency": 9}, "valid choice"),
        ({"reason": " "}, "required"),
        ({"reason": "a\0b"}, "Null characters"),
        ({"key": ""}, "required"),
    ):
        assert complaint in words(supervisor.send(action("adjust"), **good | fault))

    assert (make.wallet(ALICE), LogEntry.objects.count()) == (1000, 0)


def test_a_form_sent_twice_at_once_acts_once(supervisor):
    make.money(ALICE, 100)
    send = supervisor.open_form(action("adjust"))

    races.race(*[lambda: send(amount="1", currency=1)] * 2)

    assert (make.wallet(ALICE), LogEntry.objects.count()) == (200, 1)


def test_debt_is_forgiven_up_to_what_is_owed(supervisor, sale):
    make.money(ALICE, -600)
    make.rolled_back(sale.sale_id)
    assert "at most" in words(supervisor.send(action("forgive"), amount="6.01", currency=1))

    supervisor.confirm(action("forgive"), amount="4", currency=1)

    assert (make.debt(ALICE), make.wallet(ALICE)) == (200, 0)


def test_an_item_is_granted_removed_and_given_back(supervisor, sale):
    make.itemdef(200, auto_stack=True)
    assert supervisor.send(action("grant"), itemdefid=999, quantity=1).context["form"].errors

    supervisor.confirm(action("grant"), itemdefid=200, quantity=3)
    supervisor.confirm(action("remove", sale.asset_id), quantity=1)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(200, 3)], [])

    [removal] = LogEntry.objects.get(action="remove").posting_ids
    supervisor.confirm(f"/admin/postings/{removal}/rollback/")
    assert make.holdings(BOB) == [(HAT, 1)]


def test_nothing_is_removed_from_steam_s_escrow(supervisor):
    escrowed = make.escrowed(make.asset(ALICE).pk)

    assert "Nothing is ever" in words(supervisor.send(action("remove", escrowed.pk), quantity=1))


def test_a_barred_item_takes_no_offers_until_it_is_allowed_again(agent):
    make.money(BOB, 1000)
    hat = make.listed(ALICE)
    make.offer(BOB, hat)

    agent.confirm(action("bar", HAT))
    assert Offer.objects.get().status == Offer.Status.INVALID_ITEM
    assert "barred from offers" in agent.read(f"/admin/items/{HAT}/")
    with pytest.raises(errors.ItemBarred):
        make.offer(BOB, hat)

    agent.confirm(action("allow", HAT))
    assert make.offer(BOB, hat).status == Offer.Status.ACTIVE


def test_a_superuser_adds_promotes_and_switches_off_staff(agent):
    superuser = Staff("superuser")
    fields = {"username": "robin", "role": "viewer"}
    assert "too short" in words(superuser.send("/admin/staff/add/", password="short", **fields))

    superuser.confirm("/admin/staff/add/", password=PASSWORD, **fields)
    robin = User.objects.get(username="robin")
    superuser.confirm(action("change_staff", robin.pk), role="supervisor", is_active="on")
    superuser.confirm(action("change_staff", agent.user.pk), role="agent")

    assert robin.check_password(PASSWORD)
    assert "robin supervisor Not yet" in superuser.read("/admin/staff/")
    assert agent.get("/admin/").status_code == 302
    assert PASSWORD not in str(list(LogEntry.objects.values()))
