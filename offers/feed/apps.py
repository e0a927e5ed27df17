from django.apps import AppConfig


class FeedConfig(AppConfig):
    name = "offers.feed"

    def ready(self) -> None:
        from economy.ledger.checks import guards  # its package imports models

        for table in "offers_listing", "offers_buyorder", "offers_offer", "players_notification":
            guards.expect_trigger("emit_event", table)
