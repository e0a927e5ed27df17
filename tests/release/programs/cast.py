"""Who and what is in the stored database."""

PLAYERS = range(76561198000000001, 76561198000000009)
SELLER, BUYER, CRAFTER, SHOPPER, DEBTOR, THIEF, FROZEN, NEWCOMER = PLAYERS
GEMS = 2
HAT, ORE, SWORD, PAINT, BADGE, KIT, RELIC = ITEMDEFIDS = range(100, 107)

_TRADED = {"type": "item", "tradable": True, "marketable": True}
CATALOG = [
    {
        **_TRADED,
        "itemdefid": HAT,
        "name": "Hat",
        "name_german": "Hut",
        "description": "Worn in %wins% wins.",
        "display_type": "Headgear",
        "name_color": "3FA45B",
        "background_color": "101010",
        "icon_url": "https://example.com/hat.png",
        "icon_url_large": "https://example.com/large-hat.png",
        "tags": "rarity:rare",
        "store_tags": "Hats",
        "price": "1;USD600,EUR500",
        "allowed_tags_from_tools": "paint",
    },
    {**_TRADED, "itemdefid": ORE, "name": "Ore", "auto_stack": True, "price": "1;USD10"},
    {**_TRADED, "itemdefid": SWORD, "name": "Sword", "exchange": f"{ORE}x5"},
    {"itemdefid": PAINT, "type": "tag_tool", "name": "Paint", "tags": "paint:red"},
    {"itemdefid": BADGE, "type": "item", "name": "Badge", "promo": "manual"},
    {
        "itemdefid": KIT,
        "type": "bundle",
        "name": "Kit",
        "bundle": f"{HAT};{ORE}x4",
        "price": "1;USD500",
        "use_bundle_price": True,
    },
    {**_TRADED, "itemdefid": RELIC, "name": "Relic"},
]
