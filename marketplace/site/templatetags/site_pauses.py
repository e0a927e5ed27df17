from django import template

from economy.pauses import gate, wording
from marketplace.site.templatetags.site_frame import Frame

register = template.Library()


@register.inclusion_tag("site/parts/paused.html")
def pause_banner(frame: Frame) -> dict[str, list[str]]:
    """A player's row comes with `sees_a_pause`. A server error's page has no way to sign in."""
    may_be_paused = frame.sign_in_url and getattr(frame.player, "sees_a_pause", True)
    return {"sentences": wording.sentences(list(gate.in_force())) if may_be_paused else []}
