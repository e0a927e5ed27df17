from django.apps import AppConfig
from django.db.models.signals import post_migrate


class SupportConfig(AppConfig):
    name = "marketplace.support"

    def ready(self) -> None:
        from economy.store import hooks
        from marketplace.privacy.erasure.service import player_erased
        from marketplace.support import desk, redaction, roles

        post_migrate.connect(roles.create_groups, sender=self)
        hooks.agent_refund_finished.register(desk.log_finished_refund)
        player_erased.register(redaction.redact)
