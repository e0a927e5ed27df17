"""The form of each action that needs no preview. `target` is the row that it acts on."""

import re
from typing import Any, ClassVar

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.models import User
from django.db.models import Model
from django.http import HttpRequest
from django.urls import reverse

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, UINT32_MAX
from economy.catalog.models import WALLET, Currency, ItemDef
from economy.ledger.models import Asset
from economy.players.models import Player
from economy.store import take_backs
from economy.store.models import Order, OrderLine
from marketplace.support.actions import Action, accounts, items, orders, privacy, staff
from marketplace.support.pages.common import next_page
from marketplace.support.pages.confirming import ReasonForm
from marketplace.support.roles import ROLES, SUPERUSER

_DOLLARS = re.compile(r"(-?)\$?([0-9]{1,16})(?:\.([0-9]{1,2}))?")
_WHOLE = re.compile(r"-?[0-9]{1,18}")
_TOP_UPS_SHOWN = 5


class ActionForm(ReasonForm):
    action: ClassVar[type[Action]]
    model: ClassVar[type[Model]] = Player
    button: ClassVar[str]
    heading: ClassVar[str]
    explanation: ClassVar[str]
    may_need_approval: ClassVar[bool] = False
    advice: ClassVar[str] = ""  # a template that is shown above the fields

    def __init__(self, request: HttpRequest, target: Any) -> None:
        super().__init__(request)
        self.target = target

    def build(self) -> Action:
        entered = {n: v for n, v in self.cleaned_data.items() if n not in ReasonForm.base_fields}
        return self.action(**entered | self.identify())

    def identify(self) -> dict[str, Any]:
        return {"steamid": self.target.pk}

    def back(self) -> str:
        own_page = reverse(f"admin:{self.model._meta.model_name}", args=[self.target.pk])
        return next_page(self.request) or own_page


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
        help_text="Needed if there is a sign of theft. A thief can write in a case.",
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


class StaffForm(ActionForm):
    model = User

    def identify(self) -> dict[str, Any]:
        return {"username": self.target.username}

    def back(self) -> str:
        return reverse("admin:staff")

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        if password:
            named = self.target or User(username=self.cleaned_data.get("username", ""))
            password_validation.validate_password(password, named)
        return password


def _role_field(*more: str) -> forms.ChoiceField:
    return forms.ChoiceField(choices=[(role, role.capitalize()) for role in (*ROLES, *more)])


def _password_field(**options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(strip=False, max_length=200, widget=widget, **options)


class AddStaffForm(StaffForm):
    action, button, heading = staff.AddStaff, "Add the account", "Add a staff account"
    explanation = "They set up their authenticator when they first sign in."

    username = forms.CharField(max_length=150, validators=[User.username_validator])
    role = _role_field()
    password = _password_field(help_text="At least 12 characters.")

    def identify(self) -> dict[str, Any]:
        return {"username": User.normalize_username(self.cleaned_data["username"])}


class ChangeStaffForm(StaffForm):
    action, button, heading = staff.ChangeStaff, "Save", "Change the account {}"
    explanation = "The log names every account, so one is switched off and never deleted."

    role = _role_field()
    is_active = forms.BooleanField(required=False, label="Can sign in")

    def __init__(self, request: HttpRequest, target: User) -> None:
        super().__init__(request, target)
        self.initial = {"role": target.groups.first(), "is_active": target.is_active}
        if target.is_superuser:
            self.fields["role"] = _role_field(SUPERUSER)
            self.initial["role"] = SUPERUSER


class ResetSignInForm(StaffForm):
    action, button, heading = staff.ResetSignIn, "Reset", "Reset the sign-in of {}"
    explanation = "This lifts any lock-out. Be sure who is asking before you do more."

    forgets_device = forms.BooleanField(
        required=False, label="Forget their authenticator, and end their sessions"
    )
    password = _password_field(required=False, label="New password", help_text="Optional.")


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
