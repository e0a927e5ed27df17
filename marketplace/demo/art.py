"""The sample game's icons: each is one of the drawings in templates/demo/art, in one palette."""

from typing import NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.cache import cache_control


class Palette(NamedTuple):
    light: str
    main: str
    dark: str
    glow: str


PALETTES = {
    "iron": Palette("#eef2f6", "#9aa7b5", "#525d6b", "#dfe9f2"),
    "copper": Palette("#ffd2ad", "#d07f45", "#7d4020", "#ffe0b8"),
    "moss": Palette("#c9efb0", "#5aa85a", "#24603c", "#d9ff9e"),
    "storm": Palette("#b7dcff", "#3f82e0", "#1e3c86", "#9ff0ff"),
    "frost": Palette("#ffffff", "#8fe0e8", "#3391ad", "#d8fbff"),
    "dusk": Palette("#e0c2ff", "#9256d9", "#47247e", "#ffb8f1"),
    "ember": Palette("#ffc48a", "#ec5a2c", "#8c1d22", "#ffe066"),
    "sun": Palette("#fff6c9", "#f4c132", "#a8690f", "#fffbe0"),
}
SHAPES = (
    *("airship", "axe", "banner", "chest", "compass", "crystal", "cutlass", "flintlock", "gear"),
    *("goggles", "hat", "helm", "ingot", "key", "lantern", "ring", "shield", "tonic"),
)


def icon_url(shape: str, palette: str) -> str:
    return f"/demo/art/{shape}-{palette}.svg"


@cache_control(public=True, max_age=86400)
def draw_icon(request: HttpRequest, shape: str, palette: str) -> HttpResponse:
    if shape not in SHAPES or palette not in PALETTES:
        raise Http404
    context = {"shape": f"demo/art/{shape}.svg", **PALETTES[palette]._asdict()}
    return render(None, "demo/art/frame.svg", context, content_type="image/svg+xml")


urlpatterns = [path("demo/art/<slug:shape>-<slug:palette>.svg", draw_icon)]
