"""Two ways to draw a piece of a template once for each set of values.

`{% reuse a=b %}…{% endreuse %}` is for the frame. Its content sees those values and nothing else.

`{% remember a b %}…{% endremember %}` is for shared parts. Its content sees the whole context, so
name every value that it shows, apart from the catalog's, the language and the zone.
"""

from functools import lru_cache
from typing import Any

from django import template
from django.conf import settings
from django.template.base import FilterExpression, NodeList, Parser, Token, token_kwargs
from django.utils.translation import get_language

from marketplace.site.page_cache import parts

register = template.Library()

_MOST_TEXTS_PER_PIECE = 200


class Reused(template.Node):
    def __init__(self, content: NodeList, values: dict[str, FilterExpression]) -> None:
        self.nodelist, self.values = content, values
        self._texts = lru_cache(_MOST_TEXTS_PER_PIECE)(lambda *_: list[str]())

    def render(self, context: template.Context) -> str:
        values: dict[str, Any] = {name: each.resolve(context) for name, each in self.values.items()}
        kept = self._texts(get_language(), *values.values()) if settings.PAGE_CACHE else []
        if not kept:
            kept.append(self.nodelist.render(context.new(values)))
        return kept[0]


class Remembered(template.Node):
    def __init__(self, content: NodeList, values: list[FilterExpression]) -> None:
        self.nodelist, self.values = content, values

    def render(self, context: template.Context) -> str:
        request = context.get("request")
        # What is drawn for any other request may be one player's own.
        if not (settings.PAGE_CACHE and isinstance(request, parts.SharedRequest)):
            return self.nodelist.render(context)
        key = id(self), repr([each.resolve(context) for each in self.values]), request.locale
        return parts.store.remember(key, lambda: self.nodelist.render(context))


@register.tag
def reuse(parser: Parser, token: Token) -> Reused:
    content = parser.parse(("endreuse",))
    parser.delete_first_token()
    return Reused(content, token_kwargs(token.split_contents()[1:], parser))


@register.tag
def remember(parser: Parser, token: Token) -> Remembered:
    content = parser.parse(("endremember",))
    parser.delete_first_token()
    return Remembered(content, [parser.compile_filter(each) for each in token.split_contents()[1:]])
