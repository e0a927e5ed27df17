from django.apps import AppConfig


class OffersConfig(AppConfig):
    name = "offers"

    def ready(self) -> None:
        from offers import handlers  # it imports models, which are not loaded before now

        handlers.register()
