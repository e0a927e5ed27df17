"""`{% remember a b %}…{% endremember %}` draws its content once for each set of those values.

Name every value that the content shows, apart from the catalog's, the language and the zone.
"""

from django import template
from django.conf import settings
from django.template.base import FilterExpression, NodeList, Parser, Token

from marketplace.site.page_cache import parts

register = template.Library()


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
def remember(parser: Parser, token: Token) -> Remembered:
    content = parser.parse(("endremember",))
    parser.delete_first_token()
    return Remembered(content, [parser.compile_filter(each) for each in token.split_contents()[1:]])
