"""Short ways to set a scene, and to look at it."""

from economy.catalog.models import WALLET, ItemDef
from economy.ledger import actors, balances, holders, locks, rollback
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Kind, Origin
from economy.ledger.postings import post
from offers import haggling, listings

ALICE, BOB, CAROL, DAVE = range(76561198000000001, 76561198000000005)
HAT = 100
AGENT = actors.agent("tester")


def itemdef(itemdefid=HAT, **properties):
    defaults = {"type": "item", "name": f"Hat {itemdefid}", "tradable": True, "marketable": True}
    made = ItemDef.from_properties(itemdefid, defaults | properties)
    made.save()
    return made


def asset(owner, itemdefid=HAT, quantity=1, **fields):
    """Grant a stack of its own, defining the item if need be."""
    if not ItemDef.objects.filter(pk=itemdefid).exists():
        itemdef(itemdefid)
    new = Asset(**{"itemdef_id": itemdefid, "owner_id": owner, "origin": Origin.GRANT} | fields)
    posting(Kind.GRANT, [owner], lambda draft: draft.mint(new, quantity))
    return new


def posting(kind, steamids, build, actor=actors.GAME_SERVER):
    """Post what `build` adds to a draft, and return the posting's id."""
    with locks.transaction():
        locks.lock_players(*steamids)
        draft = Draft(kind=kind, actor=actor)
        build(draft)
        return post(draft)


def money(steamid, amount, currency=WALLET):
    return balances.adjust(
        steamid=steamid, change=amount, currency=currency, actor=AGENT, reason="test"
    )


def listed(seller, price=1000, itemdefid=HAT, quantity=1, **fields):
    """Return the listed asset."""
    stack = asset(seller, itemdefid, quantity, **fields)
    listings.list_assets(seller=seller, asset_ids=[stack.pk], price=price)
    return stack


def offer(buyer, listed_asset, price=900):
    return haggling.make_offer(buyer=buyer, asset_id=listed_asset.pk, price=price)


def sale(seller, buyer, asset_id, price=1000, amount=1):
    """List and buy. The buyer must have the money. Return the receipt."""
    listings.list_assets(seller=seller, asset_ids=[asset_id], price=price, amount=amount)
    return listings.buy(buyer=buyer, asset_id=asset_id, price=price, amount=amount)


def consumed(asset_id, quantity=1):
    stack = Asset.objects.get(pk=asset_id)
    return posting(Kind.CONSUME, [stack.owner_id], lambda draft: draft.destroy(stack, quantity))


def modified(asset_id, *, tags=None, properties=None):
    stack = Asset.objects.get(pk=asset_id)
    after = {
        "tags": stack.tags if tags is None else tags,
        "properties": stack.properties if properties is None else properties,
    }
    return posting(Kind.MODIFY, [stack.owner_id], lambda draft: draft.modify(stack, **after))


def escrowed(asset_id, quantity=1):
    """Return the unowned asset."""
    stack = Asset.objects.get(pk=asset_id)

    def send(draft):
        draft.transfer(stack, holders.ESCROW, quantity, origin=Origin.TRADE)

    sent = posting(Kind.STEAM_ESCROW, [stack.owner_id], send, actors.STEAM)
    return Asset.objects.get(posting=sent)


def rolled_back(*steps):
    """Each step is a posting's id or a `rollback.Step`. Return the preview that was confirmed."""
    steps = [rollback.Step(step) if isinstance(step, int) else step for step in steps]
    preview = rollback.preview(steps)
    rollback.perform(steps, token=preview.token, actor=AGENT, reason="test", may_mint=True)
    return preview


def wallet(steamid):
    return balances.get_balance(steamid).available


def debt(steamid):
    return balances.get_balance(steamid).debt


def holdings(steamid):
    """The player's stacks, oldest first, as (itemdefid, quantity)."""
    return list(Asset.objects.held_by(steamid).order_by("pk").values_list("itemdef", "quantity"))
