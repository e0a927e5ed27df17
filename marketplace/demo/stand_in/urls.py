from django.urls import path

from marketplace.demo.stand_in import pages, tickets, web_api

app_name = "stand_in"
urlpatterns = [
    path("", pages.controls, name="controls"),
    path("openid/login", pages.openid_endpoint, name="openid"),
    path("openid/sign-in", pages.sign_in, name="sign_in"),
    path("ticket/", tickets.get_auth_ticket_for_web_api, name="ticket"),
    path("approve/<int:transid>/", pages.approval, name="approval"),
    path("charge-back/<int:transid>/", pages.charge_back, name="charge_back"),
    path("<slug:interface>/<slug:method>/<slug:version>/", web_api.call),
]
