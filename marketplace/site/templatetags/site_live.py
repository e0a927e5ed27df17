from typing import Any

from django import template

from marketplace.site.live import watching
from marketplace.site.templatetags.site_frame import Frame

register = template.Library()


@register.inclusion_tag("site/parts/live.html", takes_context=True)
def live_script(context: template.Context, frame: Frame) -> dict[str, Any]:
    request = context.get("request")
    return {"watch": request and watching.for_page(request, frame.player)}
