from django.urls import path

from marketplace.site.haggling import blocks, counters

urlpatterns = [
    path("<int:offer_id>/counter", counters.make, name="counter_offer"),
    path("<int:offer_id>/counter/accept", counters.accept, name="accept_counter"),
    path("<int:offer_id>/counter/decline", counters.decline, name="decline_counter"),
    path("<int:offer_id>/counter/withdraw", counters.withdraw, name="withdraw_counter"),
    path("blocked/", blocks.show, name="blocks"),
    path("players/<int:steamid>/block", blocks.block, name="block"),
    path("players/<int:steamid>/unblock", blocks.unblock, name="unblock"),
]
