"""What a buyer is told of a purchase."""

from collections.abc import Sequence

from django.db.models import Max
from django.utils.translation import gettext as _

from economy.base import clock
from economy.base.numbers import format_money
from economy.ledger.models import Asset
from marketplace.site import wording
from marketplace.site.locales.times import format_moment
from offers.sales import Receipt


def bought_sentence(receipt: Receipt, *, seen: int) -> str:
    """`seen` is the price that their page showed."""
    asset = Asset.objects.select_related("itemdef").get(pk=receipt.asset_id)
    words = {
        "items": wording.units_of(receipt.quantity, asset.itemdef.shown_name),
        "total": wording.paid([receipt]),
        "seen": format_money(seen),
        "until": asset.tradable_after and format_moment(asset.tradable_after),
    }
    sentences = [_("You bought %(items)s for %(total)s.")]
    if receipt.price < seen:
        sentences.append(_("The price had dropped from %(seen)s."))
    if asset.is_trade_locked:
        sentences.append(_("It is trade-locked until %(until)s."))
    return " ".join(sentences) % words


def lock_sentences(receipts: Sequence[Receipt]) -> list[str]:
    """One, if any of what was bought is trade-locked."""
    stacks = Asset.objects.filter(pk__in=[each.asset_id for each in receipts])
    until = stacks.aggregate(end=Max("tradable_after"))["end"]
    if until is None or until <= clock.now():
        return []
    return [_("A trade lock applies until %(until)s.") % {"until": format_moment(until)}]
