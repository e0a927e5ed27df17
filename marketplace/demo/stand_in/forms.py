from typing import Any

from django import forms

from economy.steam import openid
from marketplace.demo.stand_in import provider, web_api
from marketplace.demo.stand_in.models import Fault

_METHOD_NAMES = sorted({path.split("/")[1] for path in web_api.METHODS} | {provider.CONFIRM})


class SignInForm(forms.Form):
    steamid = forms.RegexField(
        rf"\A{openid.STEAMID_PATTERN}\Z",
        strip=True,
        label="Any Steam id",
        help_text="17 digits that start with 76561.",
        error_messages={"invalid": "That is not a Steam id."},
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
    )


class FaultForm(forms.Form):
    method = forms.ChoiceField(choices=[(name, name) for name in _METHOD_NAMES])
    kind = forms.ChoiceField(choices=Fault.Kind.choices, label="What happens")

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, initial={"method": "FinalizeTxn", "kind": Fault.Kind.FAIL_AFTER})
