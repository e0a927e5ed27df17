from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.postgres.fields import ArrayField
from django.db import models

from economy.base import clock, searching, triggers
from economy.catalog import names
from economy.catalog.grammars import GrammarError

WALLET = 1  # The currency id of site credit, in US cents.
MAX_DEPTH = 32  # of bundles and generators within one another
HOLDABLE_TYPES = ("item", "tag_tool")
GENERATOR_TYPES = ("generator", "playtimegenerator")  # those that draw items

# Filter by exactly these, and the partial indexes of `ItemDef` serve the query.
HAS_PRICE = models.Q(properties__has_any_keys=["price", "price_category"])
HAS_PROMO = models.Q(properties__has_key="promo")
ON_THE_MARKET = models.Q(type__in=list(HOLDABLE_TYPES), tradable=True, hidden=False)

Value = TypeVar("Value")


class Currency(models.Model):
    id = models.BigIntegerField(primary_key=True)
    name = models.TextField()
    tradable = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "currencies"
        constraints = [
            models.CheckConstraint(
                name="wallet_is_not_tradable", condition=~models.Q(id=WALLET, tradable=True)
            )
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return self.name


class ItemDef(models.Model):
    """A definition in Valve's schema. `properties` is the whole of it; columns repeat a few."""

    class Type(models.TextChoices):
        ITEM = "item"
        BUNDLE = "bundle"
        GENERATOR = "generator"
        PLAYTIME_GENERATOR = "playtimegenerator"
        TAG_GENERATOR = "tag_generator"
        TAG_TOOL = "tag_tool"

    id = models.BigIntegerField("itemdefid", primary_key=True)
    properties = models.JSONField(default=dict)
    type = models.TextField(choices=Type, default=Type.ITEM)
    name = models.TextField()
    tags = ArrayField(models.TextField(), default=list)  # each is `category:value`
    tradable = models.BooleanField(default=False)
    marketable = models.BooleanField(default=False)
    hidden = models.BooleanField(default=False)
    game_only = models.BooleanField(default=False)
    auto_stack = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=clock.now)
    modified_at = models.DateTimeField(default=clock.now)
    # Its names in every language, folded by `names.fold`.
    search_text = models.TextField(db_default="", default="")
    sort_keys = models.JSONField(db_default={}, default=dict)  # by language

    class Meta:
        verbose_name = "item definition"
        indexes = [
            searching.index(searching.Pieces("search_text"), name="itemdef_name_pieces"),
            models.Index(name="itemdef_with_price", fields=["id"], condition=HAS_PRICE),
            models.Index(name="itemdef_with_promo", fields=["id"], condition=HAS_PROMO),
            models.Index(name="itemdef_by_modified", fields=["modified_at"]),
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def from_properties(cls, itemdefid: int, properties: dict[str, Any]) -> "ItemDef":
        """`properties` is clean: known flags are booleans, known numbers integers, lists text."""
        flags = ("tradable", "marketable", "hidden", "game_only", "auto_stack")
        itemdef = cls(
            id=itemdefid,
            properties=properties,
            type=properties.get("type", cls.Type.ITEM),
            tags=[tag.strip() for tag in properties.get("tags", "").split(";") if ":" in tag],
            **{flag: properties.get(flag) is True for flag in flags},
        )
        itemdef.name = itemdef.text("name") or f"Item {itemdefid}"
        names.fold(itemdef)
        return itemdef

    @property
    def is_holdable(self) -> bool:
        return self.type in HOLDABLE_TYPES

    @property
    def is_secret(self) -> bool:
        """Players are not told its name."""
        return self.hidden or self.game_only

    @property
    def shown_name(self) -> str:
        """In the language that the page is written in."""
        language = names.reader_language()
        translated = language != "english" and self.properties.get(f"name_{language}")
        return str(translated or self.name)

    def text(self, field: str, language: str = "english") -> str:
        """A text property in a language, by Steam's name for it, falling back to English."""
        for key in (f"{field}_{language}", f"{field}_english", field):
            if value := self.properties.get(key):
                return str(value)
        return ""

    def readable(self, field: str, parse: Callable[[str], Value]) -> Value:
        """A property parsed by its grammar. One that cannot be read counts as not set."""
        try:
            return parse(str(self.properties.get(field, "")))
        except GrammarError:
            return parse("")


class TagLabel(models.Model):
    """How players see a tag or a whole category. `economy.catalog.labels` reads these."""

    tag = models.TextField(primary_key=True)  # `category:value`, or `category` alone
    position = models.IntegerField()
    names = models.JSONField(default=dict)  # under `name` and `name_<language>`
    hidden = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.tag
