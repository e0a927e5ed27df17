from django.urls import re_path

from economy.game_api import door
from economy.game_api.clients.allowed import CLIENT_ONLY
from economy.game_api.directory import INTERFACES

_SERVED = [*INTERFACES.items(), ("IInventoryService", CLIENT_ONLY)]

urlpatterns = [
    *(
        re_path(rf"^{interface}/{method.name}/v0{{0,3}}1/?\Z", door.serve, {"method": method})
        for interface, methods in _SERVED
        for method in methods
    ),
    re_path(rf"^(?:{'|'.join(INTERFACES)})(?:/|\Z)", door.refuse_unknown_method),
]
