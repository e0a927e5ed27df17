"""The desk's form for choosing what to recall."""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django import forms
from django.http import QueryDict

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.parsing import UINT32_MAX, parse_int, parse_steamid
from economy.catalog.models import Currency
from marketplace.recalls.models import Recall, Source
from marketplace.support.pages.rollbacks import MinuteField
from offers.pricing import HIGHEST_PRICE

DEFAULT_WINDOW = timedelta(days=1)


class RecallForm(forms.Form):
    template_name = "support/parts/fields.html"

    itemdefids = forms.CharField(
        required=False, label="Items", help_text="Their itemdefids, with commas between."
    )
    currency = forms.ModelChoiceField(
        Currency.objects.order_by("pk"), required=False, label="Or a currency", empty_label="None"
    )
    made_from = MinuteField(label="Made from (UTC)")
    made_until = MinuteField(label="Until (UTC)")
    sources = forms.MultipleChoiceField(
        choices=Source, widget=forms.CheckboxSelectMultiple, label="How they were made"
    )
    worth = forms.DecimalField(
        required=False,
        min_value=0,
        max_value=HIGHEST_PRICE // 100,
        decimal_places=2,
        label="Charge for a unit that is gone, in dollars",
        help_text="Left empty, it is each item's usual price.",
    )
    left_out = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 2}),
        label="Players to leave out",
        help_text="Their Steam ids. You can also tick them in the preview.",
    )

    def clean_itemdefids(self) -> list[int]:
        return self._parse_each(
            "itemdefids", lambda word: parse_int(word, "An itemdefid", most=UINT32_MAX)
        )

    def clean_left_out(self) -> list[int]:
        return self._parse_each("left_out", lambda word: parse_steamid(word, "A Steam id"))

    def clean_currency(self) -> int | None:
        currency = self.cleaned_data["currency"]
        return currency.pk if currency else None

    def clean_worth(self) -> int | None:
        dollars = self.cleaned_data["worth"]
        return None if dollars is None else int(dollars * 100)

    def _parse_each(self, name: str, parse: Callable[[str], int]) -> list[int]:
        try:
            return [parse(word) for word in re.findall(r"[^,\s]+", self.cleaned_data[name])]
        except Refusal as refusal:
            raise forms.ValidationError(f"{refusal}.") from None


def suggested(query: QueryDict) -> dict[str, Any]:
    """What a link from an alert or the economy page fills in."""
    now = clock.now().replace(second=0, microsecond=0)
    return {
        "itemdefids": query.get("item"),
        "currency": query.get("currency"),
        "made_from": query.get("from") or now - DEFAULT_WINDOW,
        "made_until": now + timedelta(minutes=1),
        "sources": query.getlist("source") or list(Source),
    }


def like(recall: Recall) -> dict[str, Any]:
    is_one_price = len(set(recall.worths)) == 1
    return {
        "itemdefids": ", ".join(map(str, recall.itemdefids)),
        "currency": recall.currency_id,
        "made_from": recall.made_from,
        "made_until": recall.made_until,
        "sources": recall.sources,
        "worth": "{}.{:02}".format(*divmod(recall.worths[0], 100)) if is_one_price else None,
        "left_out": " ".join(map(str, recall.left_out)),
    }
