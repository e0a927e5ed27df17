from django import template

from economy.pauses import gate, wording
from economy.pauses.models import Scope
from marketplace.site.templatetags.site_frame import Frame

register = template.Library()


@register.inclusion_tag("site/parts/paused.html")
def pause_banner(frame: Frame) -> dict[str, object]:
    has_request = bool(frame.sign_in_url)  # the page for a server error asks nothing
    may_be_paused = has_request and (
        getattr(frame.player, "sees_a_pause", True) if frame.player else gate.is_anything_paused()
    )
    pauses = list(gate.in_force()) if may_be_paused else []
    return {
        "sentences": wording.sentences(pauses),
        "stops_the_market": any(each.scope == Scope.MARKET for each in pauses),
    }
