"""GetContexts, GetContextContents, GetAssetClass and GetExportedAssets: who holds what."""

from django.utils.translation import gettext

from economy.base.wire import MAX_FIELDS
from economy.callbacks import support_commands
from economy.callbacks.calls import Answer, Call, Method
from economy.catalog.accessories import Accessories
from economy.inventory import backpacks, classes
from economy.ledger.marks import wallets
from economy.ledger.models import Asset, Balance
from economy.players.models import Player

NO_OWNER = 0
ALERT_COLOR = "FF4040"


def get_contexts(call: Call) -> Answer:
    steamid, is_top_level = call.steamid(), call.integer("parent", 0) == 0
    is_trading = call.text("category", "trading") == "trading"
    with_commands = call.flag("commands")
    contexts = [_backpack(steamid, with_commands=with_commands)] if is_top_level else []
    return {"contexts": contexts, **(_permissions(steamid) if is_trading else {})}


def get_context_contents(call: Call) -> Answer:
    balances = backpacks.shown_currencies(call.steamid())
    return get_exported_assets(call) | {
        "currency": [{"id": each.currency_id, "amount": each.available} for each in balances]
    }


def get_exported_assets(call: Call) -> Answer:
    call.require_context()
    items = backpacks.shown_items(call.steamid()).prefetch_related("itemdef")
    return {"assets": _entries(list(items))}


def get_asset_class(call: Call) -> Answer:
    """Ids that are unknown or gone are left out, so that one does not fail the rest."""
    call.require_context()
    count = call.integer("asset_count", most=MAX_FIELDS)
    asset_ids = dict.fromkeys(call.integer(f"asset{number}") for number in range(count))
    found = Asset.objects.filter(quantity__gt=0).prefetch_related("itemdef").in_bulk(asset_ids)
    assets = [found[each] for each in asset_ids if each in found]
    pairs = zip(assets, _entries(assets), strict=True)
    return {"assets": [entry | {"owner": each.owner_id or NO_OWNER} for each, entry in pairs]}


def _entries(assets: list[Asset]) -> list[Answer]:
    accessories = Accessories()
    accessories.expect(tag for each in assets for tag in each.tags)
    return [
        {"id": each.pk, "class": classes.class_of_asset(each, accessories), "amount": each.quantity}
        for each in assets
    ]


def _backpack(steamid: int, *, with_commands: bool) -> Answer:
    count = backpacks.shown_items(steamid).count() + backpacks.shown_currencies(steamid).count()
    return {
        "id": classes.CONTEXT_ID,
        "name": gettext("Backpack"),
        "nested": False,
        "asset_count": count,
        "user_facing": True,
        **({"commands": support_commands.CONTEXT_COMMANDS} if with_commands else {}),
    }


def _permissions(steamid: int) -> Answer:
    """Stops a trade in Steam's window, before TradeSetUnowned would have to refuse it."""
    if Player.objects.filter(pk=steamid, frozen_at__isnull=False).exists():
        permissions, alerts = "NONE", [gettext("This account is frozen. Please contact support.")]
    elif Balance.objects.filter(player=steamid, debt__gt=0).exists():
        permissions = "RECEIVEONLY"
        alerts = [gettext("This account cannot send items until its debt is repaid.")]
    elif until := wallets.marked(steamid).repayment_ends_at:
        permissions = "RECEIVEONLY"
        alert = gettext("This account cannot send items until %(time)s.")
        alerts = [alert % {"time": f"{until:%Y-%m-%d %H:%M} UTC"}]
    else:
        permissions, alerts = "FULL", []
    return {
        "alerts": [{"text": text, "color": ALERT_COLOR} for text in alerts],
        "trade_permissions": permissions,
    }


METHODS = [
    Method("GetContexts", "GET", get_contexts),
    Method("GetContextContents", "GET", get_context_contents),
    Method("GetAssetClass", "GET", get_asset_class),
    Method("GetExportedAssets", "GET", get_exported_assets),
]
