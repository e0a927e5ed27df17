"""ContextCommand, GetHistoryCommandDetails and HistoryExecuteCommands: Steam's agents act."""

from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import INT64_MAX
from economy.callbacks.appearances import icon_of
from economy.callbacks.calls import Answer, Call, Method
from economy.inventory import steam_support
from economy.ledger.models import Posting

UNDO, DELETE_ITEM = "Undo", "Delete Item"
CONTEXT_COMMANDS = [
    {
        "name": DELETE_ITEM,
        "description": "Delete this item, or all of this stack. The history can undo it.",
        "record_note": True,
        "asset_command": True,
        "options": [],
    }
]


class UnknownCommand(Refusal):
    code = "unknown_command"


def run_context_command(call: Call) -> Answer:
    _require_command(call, DELETE_ITEM)
    steam_support.remove_stack(
        steamid=call.steamid(), asset_id=call.integer("assetid"), actorid=call.uint32("actorid")
    )
    return {}


def get_history_command_details(call: Call) -> Answer:
    """One action that cannot be unticked: a rollback is done whole, as previewed, or not at all."""
    posting = _read_posting(call)
    preview = steam_support.preview_undo(posting, call.steamid())
    sentences = preview.sentences() or ["Nothing is left to take back."]
    if preview.mints:
        sentences.append("This mints, so it waits for a supervisor at the studio.")
    elif preview.new_debt:
        sentences.append("Debt past your daily limit waits for a supervisor at the studio.")
    action = {
        "id": "0",
        "name": str(posting),
        "command": UNDO,
        "note": " ".join(sentences),
        "argument": preview.token,
        "optional": False,
        "default": True,
    }
    return {"actions": [action | _first_item_of(posting)]}


def execute_history_commands(call: Call) -> Answer:
    posting = _read_posting(call)
    if call.numbers_of("command") != [0] or call.text("command0") != UNDO:
        raise InvalidInput(f"The one action must be the {UNDO} that the preview gave")
    case = steam_support.undo(
        posting,
        steamid=call.steamid(),
        token=call.text("argument0"),
        actorid=call.uint32("actorid"),
    )
    if case:
        return {"summary": f"{posting} is not undone yet: case {case.pk} waits for a supervisor"}
    return {"summary": f"{posting} was undone"}


def _require_command(call: Call, name: str) -> None:
    call.require_context()
    if call.text("command") != name:
        raise UnknownCommand(f"The only command here is {name}")


def _read_posting(call: Call) -> Posting:
    _require_command(call, UNDO)
    return steam_support.get_posting_of(call.steamid(), call.integer("arguments", most=INT64_MAX))


def _first_item_of(posting: Posting) -> Answer:
    move = posting.moves.exclude(itemdef=None).select_related("itemdef").order_by("pk").first()
    if move is None or move.itemdef is None:
        return {}
    return {
        "id": str(move.target_asset_id or move.source_asset_id),
        "name": f"{posting}: {move.itemdef}",
        **icon_of(move.itemdef),
    }


METHODS = [
    Method("ContextCommand", "POST", run_context_command, takes_appid=False, is_atomic=True),
    Method("GetHistoryCommandDetails", "GET", get_history_command_details),
    # Valve's pages give both names.
    Method("HistoryExecuteCommand", "POST", execute_history_commands),
    Method("HistoryExecuteCommands", "POST", execute_history_commands),
]
