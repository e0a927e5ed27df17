"""The addresses of the desk's pages. A page has hundreds of links, and `reverse` is slow."""

from functools import cache

from django.urls import reverse

_ANY_ID = 987654321


def address_of(pk: int, page: str, *more: str) -> str:
    before, after = _around_the_id(page, *more)
    return f"{before}{int(pk)}{after}"


@cache
def _around_the_id(page: str, *more: str) -> list[str]:
    return reverse(f"admin:{page}", args=[_ANY_ID, *more]).split(str(_ANY_ID))
