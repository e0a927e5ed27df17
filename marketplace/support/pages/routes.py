"""Every page behind the sign-in: its route under /admin/, its view and its name."""

from collections.abc import Callable
from functools import partial

from django.http import HttpResponse

from marketplace.support.economy import routes as economy
from marketplace.support.pages import (
    acting,
    approvals,
    catalog,
    chargebacks,
    front,
    pauses,
    records,
    rollbacks,
    tables,
    webhooks,
)
from marketplace.support.recalls import pages as recalls

PAGES: list[tuple[str, Callable[..., HttpResponse], str]] = [
    ("search/", front.find, "search"),
    *((f"{name}/", partial(tables.show, name=name), name) for name in tables.DESK | tables.ARCHIVE),
    ("players/<int:pk>/", records.show_player, "player"),
    ("players/<int:pk>/hijack/", rollbacks.choose_trades, "hijack"),
    ("players/<int:pk>/hijack/unwind/", rollbacks.unwind, "unwind"),
    ("players/<int:pk>/<slug:name>/", tables.show_for_player, "player_table"),
    ("assets/<int:pk>/", records.show_asset, "asset"),
    ("postings/<int:pk>/", records.show_posting, "posting"),
    ("postings/<int:pk>/rollback/", rollbacks.roll_back, "roll_back"),
    ("offers/<int:pk>/", records.show_offer, "offer"),
    ("orders/<int:pk>/", records.show_order, "order"),
    ("items/<int:pk>/", records.show_itemdef, "itemdef"),
    ("calls/<int:pk>/", records.show_call, "call"),
    ("cases/<int:pk>/", approvals.decide_case, "case"),
    ("cases/<int:pk>/unwind/", chargebacks.unwind, "unwind_credit"),
    ("requests/<int:pk>/", approvals.decide_request, "request"),
    ("actions/<slug:name>/<int:pk>/", acting.act, "act"),
    *economy.PAGES,
    ("pauses/", pauses.show, "pauses"),
    *recalls.PAGES,
    ("webhooks/", webhooks.show, "webhooks"),
    ("catalog/", catalog.upload, "catalog"),
    ("catalog/<int:pk>/", catalog.preview, "catalog_preview"),
    ("staff/", acting.list_staff, "staff"),
    ("staff/add/", acting.add_staff, "add_staff"),
]
