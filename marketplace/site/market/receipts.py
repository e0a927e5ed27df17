"""What a buyer is told of a purchase."""

from django.template.defaultfilters import date
from django.utils.translation import gettext as _

from economy.base.money import format_cents
from economy.ledger.models import Asset
from marketplace.site import wording
from offers.sales import Receipt


def bought_sentence(receipt: Receipt, *, seen: int) -> str:
    """`seen` is the price that their page showed."""
    asset = Asset.objects.select_related("itemdef").get(pk=receipt.asset_id)
    words = {
        "items": wording.units_of(receipt.quantity, asset.itemdef.name),
        "total": wording.paid([receipt]),
        "seen": format_cents(seen),
        "until": date(asset.tradable_after, "d M, H:i e"),
    }
    sentences = [_("You bought %(items)s for %(total)s.")]
    if receipt.price < seen:
        sentences.append(_("The price had dropped from %(seen)s."))
    if asset.is_trade_locked:
        sentences.append(_("It is trade-locked until %(until)s."))
    return " ".join(sentences) % words
