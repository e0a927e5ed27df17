"""The part of an item's page that tells copies apart. The address holds the choice."""

from contextlib import suppress
from dataclasses import dataclass

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int
from economy.catalog.models import ItemDef
from marketplace.site import tag_labels, typed
from offers.models import Listing
from offers.tagged import copies
from offers.tagged.copies import Variety


@dataclass
class Choice:
    item: ItemDef
    variety: Variety
    tags: list[str]
    sort: str
    seller: int | None

    @classmethod
    def read(cls, request: HttpRequest, item: ItemDef) -> "Choice":
        """What cannot be read is left out."""
        variety = copies.variety_of(item.pk)
        tag_labels.expect(request, [variety.tags])
        sort = request.GET.get("sort", "")
        sort = sort if sort.removeprefix("-") in variety.numbers else ""
        seller = None
        with suppress(InvalidInput):
            seller = parse_int(request.GET.get("seller"), "seller", least=1)
        return cls(item, variety, typed.parse_tags(request.GET.getlist("tag")), sort, seller)

    @property
    def is_narrowed(self) -> bool:
        return bool(self.tags or self.seller)

    @property
    def sorts(self) -> list[tuple[str, str]]:
        ways = (("", _("%(property)s, low to high")), ("-", _("%(property)s, high to low")))
        return [
            (sign + name, words % {"property": capfirst(name.replace("_", " "))})
            for name in self.variety.numbers
            for sign, words in ways
        ]

    def of(self, queue: QuerySet[Listing]) -> QuerySet[Listing]:
        theirs = queue.filter(seller=self.seller) if self.seller else queue
        return copies.choose(theirs, self.item, tags=self.tags, sort=self.sort)
