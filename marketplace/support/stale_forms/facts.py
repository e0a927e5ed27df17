"""How things stand, as labels and words. Each function reads afresh."""

from contextlib import suppress

from django.contrib.auth.models import User
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base.errors import Refusal
from economy.base.money import format_cents
from economy.base.sql import to_json
from economy.catalog.models import WALLET, Currency, ItemDef
from economy.ledger.models import Asset, Balance
from economy.players.models import Player
from economy.store import orders, take_backs
from marketplace.privacy.erasure import doubts
from marketplace.support import wording
from marketplace.support.actions.accounts import AddNote
from marketplace.support.models import LogEntry
from offers.models import OfferBar

Facts = dict[str, str]


def of_player(steamid: int) -> Facts:
    """The last action keeps two agents who work one ticket from both paying it out."""
    frozen_at = Player.objects.get(pk=steamid).frozen_at
    entries = LogEntry.objects.filter(player=steamid).exclude(action=AddNote.name)
    last = entries.select_related("staff").order_by("-created_at", "-pk").first()
    return {
        "Account": f"Frozen since {frozen_at:%Y-%m-%d %H:%M} UTC" if frozen_at else "Not frozen",
        "Last action": (
            f"{last} ({last.get_outcome_display().lower()}; {last.staff}, log entry {last.pk})"
            if last
            else "None"
        ),
    }


def of_erasure(steamid: int) -> Facts:
    return {
        "Cases to close first": ", ".join(map(str, doubts.open_inquiries(steamid))) or "None",
        "Reasons to wait": "; ".join(doubts.signs_of_theft(steamid)).capitalize() or "None",
    }


def of_balances(steamid: int, currency_id: int | None = None) -> Facts:
    """In one currency, or in each."""
    held = {each.currency_id: each for each in Balance.objects.filter(player=steamid)}
    facts = {}
    for currency in Currency.objects.order_by("pk"):
        if currency_id in (None, currency.pk):
            balance = held.get(currency.pk, Balance())
            debt = f", owing {wording.money(balance.debt, currency)}" if balance.debt else ""
            label = "Wallet" if currency.pk == WALLET else f"Currency {currency.pk}"
            facts[label] = wording.money(balance.available, currency) + debt
    return facts


def of_asset(asset_id: int) -> Facts:
    asset = Asset.objects.select_related("itemdef").get(pk=asset_id)
    return {
        "Stack": wording.units(asset.quantity, asset.itemdef),
        "Tags": ", ".join(asset.tags) or "None",
        "Properties": to_json(asset.properties) if asset.properties else "None",
    }


def of_order(orderid: int) -> Facts:
    facts = {"Order": orders.get_order(orderid).get_status_display()}
    with suppress(Refusal):  # the page names the obstacle, and so would the action
        taken = take_backs.preview(orderid)
        gone = taken.units_lost + taken.units_claimed
        facts["Items"] = f"{taken.units_taken:,} held, {gone:,} gone"
        facts["New debt"] = format_cents(taken.most_debt)
    return facts


def of_definition(itemdefid: int) -> Facts:
    itemdef = ItemDef.objects.get(pk=itemdefid)
    contents = f" of {bundle}" if (bundle := itemdef.text("bundle")) else ""
    return {"Item": f"{itemdef} ({itemdef.type}{contents})"}


def of_bar(itemdefid: int) -> Facts:
    is_barred = OfferBar.objects.filter(itemdef=itemdefid).exists()
    return of_definition(itemdefid) | {"Offers": "Barred" if is_barred else "Allowed"}


def of_account(user_id: int) -> Facts:
    account = User.objects.get(pk=user_id)
    groups = ", ".join(sorted(group.name for group in account.groups.all()))
    device = TOTPDevice.objects.filter(user=account, confirmed=True).order_by("pk").last()
    return {
        "Role": "superuser" if account.is_superuser else groups or "None",
        "Sign-in": "Allowed" if account.is_active else "Switched off",
        "Authenticator": f"Set up (device {device.pk})" if device else "Not yet",
    }
