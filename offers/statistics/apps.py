from django.apps import AppConfig


class StatisticsConfig(AppConfig):
    name = "offers.statistics"

    def ready(self) -> None:
        from offers.statistics import checks  # it imports models, which are not loaded before now

        checks.register()
