from django.apps import AppConfig
from django.db.models.signals import post_migrate


class SupportConfig(AppConfig):
    name = "marketplace.support"

    def ready(self) -> None:
        from marketplace.support import roles

        post_migrate.connect(roles.create_groups, sender=self)
