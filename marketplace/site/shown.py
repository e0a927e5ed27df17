"""Reading what a form's page showed, and saying what has changed since.

A page from an earlier release carries none of it, and its form acts on things as they are.
"""

from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from economy.base.errors import InvalidInput
from economy.base.numbers import format_number
from economy.base.parsing import parse_int
from offers.stale_forms.selling import Change, What
from offers.stale_forms.shown import Shown

ORDER_FIELD = "shown-order"
MOST_CHANGES_TOLD = 3

_CHANGES = {
    What.GONE: gettext_lazy("{name} has left your inventory"),
    What.ALTERED: gettext_lazy("the tags or properties of {name} have changed"),
    What.GREW: gettext_lazy("your stack of {name} has grown by {units}"),
    What.SHRANK: gettext_lazy("your stack of {name} has shrunk by {units}"),
    What.LISTED: gettext_lazy("you have made a new listing of {name}, which stays as it is"),
    What.LISTING_ENDED: gettext_lazy("your listing of {name} has sold or ended"),
    What.LISTING_EDITED: gettext_lazy(
        "you have changed your listing of {name}, which stays as it is"
    ),
    What.LISTING_SHRANK: gettext_lazy(
        "{units} of the {name} that you listed sold or left your inventory"
    ),
}


def stack_field(asset_id: int) -> str:
    return f"shown-{asset_id}"


def stacks(request: HttpRequest) -> dict[int, Shown | None]:
    """The chosen ones, by asset id."""
    return {pk: stack for group in groups(request) for pk, stack in group.items()}


def groups(request: HttpRequest) -> list[dict[int, Shown | None]]:
    """Duplicates travel as ids joined by commas, and what was shown of them under the first."""
    if "asset" not in request.POST:
        raise InvalidInput(_("Select at least one item"))
    found: list[dict[int, Shown | None]] = []
    for value in request.POST.getlist("asset"):
        asset_ids = [parse_int(each, "An item's id") for each in value.split(",")]
        text = request.POST.get(stack_field(asset_ids[0]))
        if text is None:
            found.append(dict.fromkeys(asset_ids))
        else:
            found.append(dict(zip(asset_ids, map(Shown.parse, text.split(",")), strict=False)))
    return found


def order(request: HttpRequest) -> Shown | None:
    text = request.POST.get(ORDER_FIELD)
    return None if text is None else Shown.parse(text)


def listing_id(request: HttpRequest) -> int | None:
    text = request.POST.get("listing")
    return None if text is None else parse_int(text, "The listing's id")


def changes_sentence(changes: list[Change]) -> str:
    clauses = [
        _CHANGES[each.what].format(name=each.name, units=format_number(each.units))
        for each in dict.fromkeys(changes)
    ]
    if len(clauses) > MOST_CHANGES_TOLD + 1:
        rest = len(clauses) - MOST_CHANGES_TOLD
        clauses[MOST_CHANGES_TOLD:] = [_("%(count)d more have changed") % {"count": rest}]
    return since(pgettext("between clauses", "; ").join(clauses)) if clauses else ""


def since(clause: str) -> str:
    return _("Since you opened the page, %(change)s.") % {"change": clause}
