from django.apps import AppConfig


class StoreConfig(AppConfig):
    name = "economy.store"

    def ready(self) -> None:
        from economy.ledger import audit  # it imports models, which are not loaded before now
        from economy.store import checks

        audit.register_check(checks.REVERSED_ORDERS)
        audit.register_check(checks.CREDIT_TAKEN)
