"""How each webhook address is doing, and what failed, with a form to send it again."""

from django.conf import settings
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, parse_int
from marketplace.support import roles
from marketplace.support.actions import Action
from marketplace.support.actions.webhooks import SendWebhooksAgain
from marketplace.support.pages.common import newest_first, render, staff_of
from marketplace.support.pages.confirming import ReasonForm
from marketplace.webhooks import outbox


class SendAgainForm(ReasonForm):
    def build(self) -> Action:
        sent = self.request.POST
        ticked = [] if "all" in sent else sent.getlist("delivery")
        if not ticked and "all" not in sent:
            raise InvalidInput("Tick at least one webhook")
        return SendWebhooksAgain(
            delivery_ids=sorted({parse_int(pk, "delivery", most=INT64_MAX) for pk in ticked}),
            newest_id=parse_int(sent.get("newest"), "newest", most=INT64_MAX),
        )


def show(request: HttpRequest) -> HttpResponse:
    form = SendAgainForm(request)
    if request.method == "POST":
        roles.require(staff_of(request), SendWebhooksAgain.permission)
        if form.submit(form.build):
            return redirect("admin:webhooks")
    queues = outbox.queues()
    labels = {each.key: each.label for each in settings.WEBHOOK_URLS}
    page = newest_first(request, outbox.failures())
    return render(
        request,
        "webhooks",
        "Webhooks",
        addresses=[
            (each.label, sorted(each.types), queues.get(each.key)) for each in settings.WEBHOOK_URLS
        ],
        failures=[(each, labels[each.receiver_id]) for each in page.rows],
        newest=outbox.failures().aggregate(pk=Max("pk"))["pk"],
        page=page,
        form=form,
    )
