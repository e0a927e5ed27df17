"""The sample players and agents."""

from django.contrib.auth.models import Group, User

from economy.players.models import Player

# Below the first id that Steam gives to a person, so that none is anyone's.
_FIRST_STEAMID = 76561190000000001
_NAMES = (
    *("Captain Wren", "Brasswick", "Nimbus", "Old Tallow", "Juniper Gale", "Sprocket"),
    *("Halyard", "Mistral", "Pip the Purser", "Marlow", "xX_Magpie_Xx", "totally_legit"),
    *("Tamsin Reed", "lucky_gull", "Copperpot", "Two Left Boots"),
)
STEAMIDS = dict(zip(_NAMES, range(_FIRST_STEAMID, _FIRST_STEAMID + len(_NAMES)), strict=True))
# The others take part in a theft or an exploit, and keep out of the rest of the history.
TRADERS = list(STEAMIDS.values())[:9]

STAFF = ("agent", "supervisor")  # each is in the group of that name
STAFF_PASSWORD = "tradepost"


def create() -> None:
    for name, steamid in STEAMIDS.items():
        Player.objects.create(steamid=steamid, name=name)
    for name in STAFF:
        user = User.objects.create_user(name, password=STAFF_PASSWORD, is_staff=True)
        user.groups.add(Group.objects.get(name=name))
