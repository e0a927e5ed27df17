from django import template

from economy.pauses import gate, wording

register = template.Library()


@register.inclusion_tag("support/parts/paused.html")
def pause_notice() -> dict[str, list[str]]:
    """So that no pause is forgotten."""
    return {"sentences": wording.sentences(list(gate.in_force()), names_secrets=True)}
