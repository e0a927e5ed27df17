"""The form of each action that needs no preview. `target` is the row that it acts on."""

import re
from typing import Any

from django import forms
from django.http import HttpRequest

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, UINT32_MAX
from economy.catalog.models import WALLET, Currency, ItemDef
from economy.ledger.models import Asset
from economy.players.models import Player
from economy.store import take_backs
from economy.store.models import Order, OrderLine
from marketplace.support.actions import Action, accounts, items, orders, privacy
from marketplace.support.pages.confirming import ActionForm
from marketplace.support.pages.staff_forms import (
    AddStaffForm,
    ChangeStaffForm,
    ResetSignInForm,
    StaffForm,
)

__all__ = ["FORMS", "ActionForm", "AddStaffForm", "StaffForm"]  # as 0.1.0 had them here

_DOLLARS = re.compile(r"(-?)\$?([0-9]{1,16})(?:\.([0-9]{1,2}))?")
_WHOLE = re.compile(r"-?[0-9]{1,18}")
_TOP_UPS_SHOWN = 5


class NoteForm(ActionForm):
    action, button, heading = accounts.AddNote, "Add the note", "Add a note on {}"
    explanation = "All staff can read a note. The player cannot."

    def __init__(self, request: HttpRequest, target: Player) -> None:
        super().__init__(request, target)
        self.fields["reason"].label = "Note"


class FreezeForm(ActionForm):
    action, button, heading = accounts.Freeze, "Freeze", "Freeze {}"
    explanation = (
        "Their listings, offers and buy orders end, and held funds return. Their sessions and API "
        "keys are revoked for good, and a new sign-in reaches only their cases. They cannot trade "
        "items out, consume or craft. What Steam delivers or returns still arrives."
    )


class UnfreezeForm(ActionForm):
    action, button, heading = accounts.Unfreeze, "Unfreeze", "Unfreeze {}"
    explanation = (
        "They can trade again. Nothing that the freeze ended comes back, so they sign in afresh "
        "and make new API keys. Be sure that the owner has the Steam account back."
    )


class EraseForm(ActionForm):
    action, button, heading = privacy.ErasePlayer, "Erase", "Erase the personal data of {}"
    explanation = (
        "Their name, avatar, sign-ins, API keys, notifications, cart, watchlist and conversations "
        "with support go, and they are signed out. Items, credit, debts, trades and staff's notes "
        "stay. This cannot be undone, so it takes a supervisor."
    )

    is_owner_confirmed = forms.BooleanField(
        required=False,
        label="The owner has confirmed it, outside this site",
        help_text="Needed if there is a reason to wait, since a thief can write in a case.",
    )


class MoneyForm(ActionForm):
    may_need_approval = True

    amount = forms.CharField(
        help_text="Dollars for the wallet, as in 12.50; otherwise whole units."
    )
    currency = forms.TypedChoiceField(
        coerce=int, choices=lambda: Currency.objects.order_by("pk").values_list("pk", "name")
    )

    def build(self) -> Action:
        self.cleaned_data["amount"] = _read_amount(
            self.cleaned_data["amount"], self.cleaned_data["currency"]
        )
        return super().build()


class AdjustForm(MoneyForm):
    action, button, heading = accounts.AdjustBalance, "Adjust", "Adjust the balance of {}"
    explanation = "A positive amount is minted, and repays debt first. A negative one is taken."
    advice = "support/parts/top_ups.html"

    def top_ups(self) -> list[OrderLine]:
        return list(take_backs.recent_top_ups(self.target.pk)[:_TOP_UPS_SHOWN])


class ForgiveForm(MoneyForm):
    action, button, heading = accounts.ForgiveDebt, "Forgive", "Forgive debt of {}"
    explanation = "The mint pays this much of what the player owes."


class GrantForm(ActionForm):
    action, button, heading = items.GrantItem, "Grant", "Grant an item to {}"
    explanation = "The item is minted. A bundle or a generator gives its contents."
    may_need_approval = True

    itemdefid = forms.IntegerField(
        min_value=1,
        max_value=UINT32_MAX,
        label="Itemdefid",
        help_text="Search for the item by name to find it.",
    )
    quantity = forms.IntegerField(min_value=1, max_value=INT64_MAX, initial=1)


class RemoveForm(ActionForm):
    action, button, heading = items.RemoveItem, "Remove", "Remove {0.itemdef}, asset {0.pk}"
    model = Asset
    explanation = "The units are destroyed. Rolling that back later mints a marked copy."

    quantity = forms.IntegerField(min_value=1, max_value=INT64_MAX, initial=1)

    def identify(self) -> dict[str, Any]:
        if self.target.owner_id is None:
            raise InvalidInput("Nothing is ever taken from Steam's escrow")
        return {"steamid": self.target.owner_id, "asset_id": self.target.pk}


class OrderForm(ActionForm):
    model = Order
    advice = "support/parts/order_advice.html"

    def identify(self) -> dict[str, Any]:
        return {"steamid": self.target.player_id, "orderid": self.target.pk}


class RefundForm(OrderForm):
    action, button, heading = orders.RefundOrder, "Refund", "Refund order {0.pk}"
    explanation = (
        "Steam returns the money to the player's Steam Wallet, and the goods are taken back. What "
        "they have used, spent or passed on becomes debt. This cannot be undone."
    )


class TakeBackForm(OrderForm):
    action, button, heading = orders.TakeBackOrder, "Take back", "Take back order {0.pk}"
    explanation = (
        "The credit or items are taken back, and the player is not repaid. What they have used, "
        "spent or passed on becomes debt. A later chargeback or refund takes nothing more. This "
        "cannot be undone, but the order can still be refunded."
    )


class BarForm(ActionForm):
    action, button, heading = items.BarOffers, "Bar offers", "Bar offers on {}"
    model = ItemDef
    explanation = "Open offers on it end, and it takes no more. It can still be listed and bought."

    def identify(self) -> dict[str, Any]:
        return {"itemdefid": self.target.pk}


class AllowForm(BarForm):
    action, button, heading = items.AllowOffers, "Allow offers", "Allow offers on {}"
    explanation = "Players can make offers on it again."


def _read_amount(text: str, currency: int) -> int:
    if currency != WALLET:
        if not _WHOLE.fullmatch(text):
            raise InvalidInput("The amount must be a whole number")
        return int(text)
    match = _DOLLARS.fullmatch(text)
    if match is None:
        raise InvalidInput("The amount must be in dollars, such as 12.50")
    sign, dollars, cents = match.groups("")
    return int(f"{sign}{dollars}{cents:0<2}")


_FORMS: tuple[type[ActionForm], ...] = (
    *(NoteForm, FreezeForm, UnfreezeForm, EraseForm, AdjustForm, ForgiveForm),
    *(GrantForm, RemoveForm, RefundForm, TakeBackForm, BarForm, AllowForm),
    *(ChangeStaffForm, ResetSignInForm),
)
FORMS = {form.action.name: form for form in _FORMS}
