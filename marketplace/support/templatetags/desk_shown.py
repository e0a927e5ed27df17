"""The facts that an action rests on, to read and to send back: `{% load desk_shown %}`."""

from typing import Any

from django import template

from economy.base.sql import to_json
from marketplace.support.stale_forms.facts import Facts

register = template.Library()


@register.inclusion_tag("support/parts/shown.html")
def shown_facts(facts: Facts) -> dict[str, Any]:
    return {"facts": facts, "shown": to_json(facts)}
