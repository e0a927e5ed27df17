"""The admin site. It has no model forms, so no field of the books is editable or deletable."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.admin import AdminSite
from django.contrib.auth.views import LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_protect
from django.views.decorators.http import require_http_methods

from economy.base.errors import Busy, NotFound, Refusal
from marketplace import version
from marketplace.support import roles
from marketplace.support.pages import front, invitations, routes, sign_in
from marketplace.support.pages.common import render, staff_of
from marketplace.support.roles import NotAllowed, Permission

Page = Callable[..., HttpResponse]

_STATUS_BY_REFUSAL = {NotAllowed: 403, NotFound: 404, Busy: 503}
_SECTIONS = (
    ("index", "Front page", Permission.VIEW),
    ("cases", "Cases", Permission.VIEW),
    ("requests", "Requests", Permission.VIEW),
    ("failed-calls", "Steam's calls", Permission.VIEW),
    ("webhooks", "Webhooks", Permission.VIEW),
    ("economy", "Economy", Permission.VIEW),
    ("pauses", "Pauses", Permission.VIEW),
    ("recalls", "Recalls", Permission.VIEW),
    ("log", "Log", Permission.VIEW),
    ("catalog", "Catalog", Permission.SUPERVISE),
    ("staff", "Staff", Permission.MANAGE_STAFF),
)


class SupportSite(AdminSite):
    site_header = site_title = f"{settings.SITE_NAME} support"
    enable_nav_sidebar = False
    password_change_template = "support/password.html"

    def has_permission(self, request: HttpRequest) -> bool:
        staff: Any = request.user
        return roles.allows(staff, Permission.VIEW) and (settings.DEMO or staff.is_verified())

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        may = {each.name.lower(): roles.allows(staff_of(request), each) for each in Permission}
        sections = [(name, label) for name, label, needs in _SECTIONS if may[needs.name.lower()]]
        ours = {"may": may, "sections": sections, "is_demo": settings.DEMO}
        return super().each_context(request) | ours | {"tradepost_version": version.current()}

    def get_urls(self) -> list[URLPattern | URLResolver]:
        ours = [path(route, self.page(view), name=name) for route, view, name in routes.PAGES]
        enrolment = path("enrol/", self.open_page(sign_in.enrol), name="enrol")
        invitation = path("invitation/", self.open_page(invitations.accept), name="invitation")
        return [*ours, enrolment, invitation, *super().get_urls()]

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return self.open_page(front.show)(request)

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return self.open_page(sign_in.sign_in)(request)

    def logout(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return LogoutView.as_view(next_page="admin:login")(request)

    def password_change_done(self, request: HttpRequest, extra_context: Any = None) -> Any:
        messages.success(request, "Your password is changed.")
        return redirect("admin:index")

    def page(self, view: Page) -> Page:
        """A page for staff who have signed in."""
        return self.admin_view(self.open_page(view))

    def open_page(self, view: Page) -> Page:
        """Gives a page the site's frame, and turns a refusal into a page of its own."""

        @never_cache
        @csrf_protect
        @require_http_methods(["GET", "HEAD", "POST"])
        def framed(request: HttpRequest, **arguments: Any) -> HttpResponse:
            try:
                response = view(request, **arguments)
            except Refusal as refusal:
                response = render(request, "refusal", str(refusal))
                response.status_code = _STATUS_BY_REFUSAL.get(type(refusal), 400)
            if isinstance(response, TemplateResponse):
                response.context_data = self.each_context(request) | (response.context_data or {})
            return response

        return framed


site = SupportSite()
