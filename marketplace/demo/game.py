"""Emberwake, an invented game of airship crews, as a catalog in Valve's schema."""

from typing import Any, NamedTuple

from marketplace.demo import art, translations


class Item(NamedTuple):
    id: int
    name: str
    shape: str
    palette: str
    rarity: str
    worth: int  # cents; where its sample prices start
    description: str


RARITY_COLORS = {
    "Common": "8A94A3",
    "Uncommon": "3FA45B",
    "Rare": "3F82E0",
    "Epic": "9B5DE5",
    "Legendary": "EC7A2C",
}
_SHAPES_BY_TYPE = {
    "Weapon": ("cutlass", "axe", "flintlock", "shield"),
    "Headgear": ("helm", "hat", "goggles"),
    "Trinket": ("lantern", "compass", "ring"),
    "Ship": ("airship", "banner"),
    "Supply": ("tonic", "crystal", "ingot", "gear"),
    "Crate": ("chest", "key"),
}

# fmt: off
ITEMS = [Item(*row) for row in (
    (101, "Deckhand's Cutlass", "cutlass", "iron", "Common", 45, "Cuts rope, bread and talk."),
    (102, "Squall Edge", "cutlass", "storm", "Rare", 640, "It hums an hour before the rain."),
    (103, "Emberwake Sabre", "cutlass", "ember", "Legendary", 8900, "[b]Never[/b] cooled."),
    (111, "Boarding Axe", "axe", "copper", "Common", 38, "Opens any door, once."),
    (112, "Canopy Cleaver", "axe", "moss", "Uncommon", 180, "From the floating forests."),
    (113, "Rimebiter", "axe", "frost", "Epic", 2350, "Forged above the snow line."),
    (121, "Signal Pistol", "flintlock", "copper", "Common", 60, "Loud, if nothing else."),
    (122, "Thunderclap", "flintlock", "storm", "Rare", 780, "Count the seconds after."),
    (123, "Last Light", "flintlock", "dusk", "Epic", 3100, "Duels are held at sundown."),
    (131, "Hatch Cover", "shield", "iron", "Common", 30, "The hatch won't miss it."),
    (132, "Warden's Kite", "shield", "moss", "Uncommon", 150, "Issued to harbour guards."),
    (133, "Aegis of Noon", "shield", "sun", "Legendary", 7400, "Casts [i]no[/i] shadow."),
    (201, "Rigger's Helm", "helm", "iron", "Common", 52, "Things fall. Wear it."),
    (202, "Stormguard Helm", "helm", "storm", "Rare", 590, "Earthed, the smith says."),
    (203, "Cinder Crown", "helm", "ember", "Epic", 2800, "The plume is really alight."),
    (211, "Purser's Topper", "hat", "moss", "Uncommon", 210, "Has a pocket for receipts."),
    (212, "Midnight Topper", "hat", "dusk", "Epic", 1950, "For the captain's table."),
    (213, "Admiral's Folly", "hat", "sun", "Legendary", 12500, "Visible from the ground."),
    (221, "Stoker's Goggles", "goggles", "copper", "Common", 42, "Keeps the sparks out."),
    (222, "Cloudpiercers", "goggles", "frost", "Rare", 520, "Fog is only a suggestion."),
    (223, "Nightwatch Lenses", "goggles", "moss", "Uncommon", 165, "All of it, in green."),
    (301, "Galley Lantern", "lantern", "copper", "Common", 25, "Smells faintly of stew."),
    (302, "Wisp Lantern", "lantern", "frost", "Rare", 690, "Feed the wisp twice a day."),
    (303, "Heart of the Beacon", "lantern", "ember", "Legendary", 6800, "Leads ships home."),
    (311, "Cadet's Compass", "compass", "iron", "Common", 35, "Points north, mostly."),
    (312, "Trade Wind Compass", "compass", "storm", "Uncommon", 240, "Points to profit."),
    (313, "Homeward Compass", "compass", "dusk", "Epic", 2600, "Points where you miss."),
    (321, "Quartermaster's Signet", "ring", "moss", "Uncommon", 195, "Good for one favour."),
    (322, "Ring of Still Air", "ring", "frost", "Rare", 850, "Your hair stays put."),
    (401, "Mail Skiff", "airship", "copper", "Uncommon", 320, "Slow, but always expected."),
    (402, "Gale Runner", "airship", "storm", "Epic", 4200, "Won the Skerry Cup twice."),
    (403, "The Phoenix", "airship", "ember", "Legendary", 18500, "Shot down [b]nine[/b] times."),
    (411, "Free Port Colours", "banner", "moss", "Common", 28, "No tolls, no questions."),
    (412, "Twilight Armada Colours", "banner", "dusk", "Rare", 460, "Others make way."),
    (501, "Lift Tonic", "tonic", "moss", "Common", 12, "Hold on to something."),
    (502, "Bottled Lightning", "tonic", "storm", "Uncommon", 85, "Do not shake."),
    (503, "Furnace Draught", "tonic", "ember", "Uncommon", 95, "Warms a crew of six."),
    (511, "Skyglass Shard", "crystal", "frost", "Uncommon", 70, "Lighter than it should be."),
    (512, "Dusk Crystal", "crystal", "dusk", "Rare", 310, "Grows on the undersides of isles."),
    (521, "Iron Ingot", "ingot", "iron", "Common", 8, "Ballast with ambitions."),
    (522, "Sunsteel Ingot", "ingot", "sun", "Rare", 260, "Still warm from yesterday."),
    (531, "Spare Cog", "gear", "copper", "Common", 6, "It came from somewhere."),
    (601, "Salvage Crate", "chest", "moss", "Common", 40, "Opens with a Brass Key."),
    (602, "Captain's Strongbox", "chest", "dusk", "Rare", 380, "Holds one rare or better."),
    (603, "Brass Key", "key", "sun", "Uncommon", 230, "Fits any crate or strongbox."),
)]
# fmt: on
BY_ID = {item.id: item for item in ITEMS}

SALVAGE_CRATE, STRONGBOX, KEY = 601, 602, 603
SALVAGE_LOOT, STRONGBOX_LOOT = 801, 802
WELCOME_DROP, PLAYTIME_DROP, WELCOME_GIFT = 901, 902, 903
_EXTRAS: dict[int, dict[str, Any]] = {
    102: {"exchange": "101,502x2,521x5"},
    522: {"exchange": "521x10,503"},
    501: {"price": "1;USD25,EUR25,GBP20", "store_tags": "Supplies"},
    211: {"price": "1;USD299,EUR279,GBP239", "store_tags": "Headgear"},
    401: {"price": "1;USD499,EUR459,GBP399", "store_tags": "Ships"},
    SALVAGE_CRATE: {
        "price": "1;USD49,EUR45,GBP39",
        "store_tags": "Crates",
        "container_contents_generator": SALVAGE_LOOT,
    },
    STRONGBOX: {
        "price": "1;USD449,EUR419,GBP359",
        "store_tags": "Crates",
        "container_contents_generator": STRONGBOX_LOOT,
    },
    KEY: {"price": "1;USD249,EUR229,GBP199", "store_tags": "Crates"},
}
_BUNDLES = [
    (701, "New Crew Kit", "101;201;301;501x5", "chest", "copper", "1;USD149,EUR139,GBP119"),
    (702, "Salvager's Haul", "601x3;603x3", "chest", "storm", "1;USD749,EUR699,GBP599"),
]
_DROPS: list[dict[str, Any]] = [
    {
        "itemdefid": WELCOME_DROP,
        "type": "playtimegenerator",
        "name": "Welcome aboard",
        "bundle": str(WELCOME_GIFT),
        "drop_interval": 0,
        "use_drop_limit": True,
        "drop_limit": 1,
    },
    {
        "itemdefid": PLAYTIME_DROP,
        "type": "playtimegenerator",
        "name": "Salvage from a voyage",
        "bundle": f"{SALVAGE_CRATE}x4;{KEY}x1",
        "drop_interval": 1,
        "use_drop_window": True,
        "drop_window": 1440,
        "drop_max_per_window": 3,
    },
    {
        "itemdefid": WELCOME_GIFT,
        "type": "bundle",
        "name": "A crate and its key",
        "bundle": f"{SALVAGE_CRATE};{KEY}",
    },
]


def type_of(item: Item) -> str:
    return next(name for name, shapes in _SHAPES_BY_TYPE.items() if item.shape in shapes)


def is_stackable(item: Item) -> bool:
    return type_of(item) in ("Supply", "Crate")


def catalog() -> dict[str, Any]:
    words = {
        "rarity": "Rarity",
        **{f"rarity:{each}": each for each in RARITY_COLORS},
        "type": "Type",
        **{f"type:{each}": each for each in sorted(_SHAPES_BY_TYPE)},
    }
    labels = [{"tag": tag, **translations.of_words("name", word)} for tag, word in words.items()]
    return {"items": definitions(), "tag_labels": labels}


def definitions() -> list[dict[str, Any]]:
    named = [*map(_define_item, ITEMS), *(_define_bundle(*bundle) for bundle in _BUNDLES)]
    return [
        *map(_translated, named),
        _define_loot(SALVAGE_LOOT, SALVAGE_CRATE, {"Common": 40, "Uncommon": 15, "Rare": 3}),
        _define_loot(STRONGBOX_LOOT, STRONGBOX, {"Rare": 30, "Epic": 8, "Legendary": 1}),
        *_DROPS,
    ]


def _translated(definition: dict[str, Any]) -> dict[str, Any]:
    translated = definition | translations.OF_ITEMS[definition["itemdefid"]]
    for field in definition.keys() & {"display_type", "store_tags"}:
        translated |= translations.of_words(field, *definition[field].split())
    return translated


def _define_item(item: Item) -> dict[str, Any]:
    return {
        "itemdefid": item.id,
        "type": "item",
        "name": item.name,
        "description": item.description,
        "display_type": f"{item.rarity} {type_of(item)}",
        "icon_url": art.icon_url(item.shape, item.palette),
        "name_color": RARITY_COLORS[item.rarity],
        "tags": f"rarity:{item.rarity};type:{type_of(item)}",
        "tradable": True,
        "marketable": True,
        "auto_stack": is_stackable(item),
        **_EXTRAS.get(item.id, {}),
    }


def _define_bundle(
    itemdefid: int, name: str, contents: str, shape: str, palette: str, price: str
) -> dict[str, Any]:
    return {
        "itemdefid": itemdefid,
        "type": "bundle",
        "name": name,
        "bundle": contents,
        "icon_url": art.icon_url(shape, palette),
        "price": price,
        "use_bundle_price": True,
        "store_tags": "Bundles",
    }


def _define_loot(itemdefid: int, crate: int, weights: dict[str, int]) -> dict[str, Any]:
    prizes = [item for item in ITEMS if item.rarity in weights and not is_stackable(item)]
    return {
        "itemdefid": itemdefid,
        "type": "generator",
        "name": f"Contents of a {BY_ID[crate].name}",
        "bundle": ";".join(f"{item.id}x{weights[item.rarity]}" for item in prizes),
        "exchange": f"{crate},{KEY}",
    }
