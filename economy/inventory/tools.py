"""Tag tools: items that are used up to change the tags of another."""

from economy.base.errors import Refusal
from economy.catalog import grammars
from economy.inventory.definitions import read_field
from economy.inventory.unpacking import Unpacker
from economy.ledger.models import Asset

DEFAULT_ACCESSORY_LIMIT = 4


class ToolDoesNotFit(Refusal):
    code = "tool_does_not_fit"


def tags_after_use(tool: Asset, target: Asset) -> list[str]:
    """The target's own tags once the tool has removed some, and then added its own."""
    removable = read_field(tool.itemdef, "tags_to_remove_on_tool_use", grammars.parse_tag_patterns)
    kept = {tag for tag in target.tags if not grammars.matches(tag, removable)}
    added = _tags_to_add(tool, target)
    if not added and len(kept) == len(target.tags):
        raise ToolDoesNotFit(f"Item {target.pk} has no tag that this tool removes")
    _check_accessories(target, kept, added)
    return sorted(kept | added)


def _tags_to_add(tool: Asset, target: Asset) -> set[str]:
    allowed = read_field(target.itemdef, "allowed_tags_from_tools", grammars.parse_tag_patterns)
    generators = read_field(tool.itemdef, "tag_generators", grammars.parse_ids)
    unpacker = Unpacker(generators)
    # Whatever is drawn: to refuse only some outcomes would let a retry skew the odds.
    possible = {*tool.itemdef.tags, *(t for pk in generators for t in unpacker.possible_tags(pk))}
    if refused := [tag for tag in possible if not grammars.matches(tag, allowed)]:
        raise ToolDoesNotFit(f"Item {target.pk} does not take the tag {min(refused)} from tools")
    drawn = (tag for pk in generators for tag in unpacker.draw_tags(pk, 1))
    # A tool's own tags may be no more than the mark of the bundle that it came in.
    own = (tag for tag in tool.tags if grammars.matches(tag, allowed))
    return {*tool.itemdef.tags, *drawn, *own}


def _check_accessories(target: Asset, kept: set[str], added: set[str]) -> None:
    category = target.itemdef.properties.get("accessory_tag")
    attached, new = ({tag for tag in tags if _category(tag) == category} for tags in (kept, added))
    if attached & new:
        raise ToolDoesNotFit(f"Item {target.pk} already has this accessory")
    limit = target.itemdef.properties.get("accessory_limit", DEFAULT_ACCESSORY_LIMIT)
    if new and len(attached | new) > limit:
        raise ToolDoesNotFit(f"Item {target.pk} takes at most {limit} accessories")


def _category(tag: str) -> str:
    return tag.partition(":")[0]
