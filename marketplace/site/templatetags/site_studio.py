"""What a studio adds to every page's frame: `{% load site_studio %}`."""

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from marketplace.branding import pages

_STYLESHEET = "site/brand.css"

register = template.Library()


@register.simple_tag
def site_name() -> str:
    return settings.SITE_NAME


@register.simple_tag
def studio_stylesheet() -> str:
    if settings.BRANDING_DIR and (settings.BRANDING_DIR / "static" / _STYLESHEET).is_file():
        return format_html('<link rel="stylesheet" href="{}">', static(_STYLESHEET))
    return ""


@register.simple_tag
def studio_links() -> str:
    links = ((reverse("studio_page", args=[each.name]), each.title) for each in pages.every_page())
    return format_html_join("\n", '<a href="{}">{}</a>', links)
