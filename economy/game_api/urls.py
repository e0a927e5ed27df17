from django.urls import re_path

from economy.game_api import door
from economy.game_api.directory import INTERFACES

urlpatterns = [
    *(
        re_path(rf"^{interface}/{method.name}/v0{{0,3}}1/?\Z", door.serve, {"method": method})
        for interface, methods in INTERFACES.items()
        for method in methods
    ),
    re_path(rf"^(?:{'|'.join(INTERFACES)})(?:/|\Z)", door.refuse_unknown_method),
]
