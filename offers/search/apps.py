from collections.abc import Sequence
from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class SearchConfig(AppConfig):
    name = "offers.search"

    def ready(self) -> None:
        # They import models, which are not loaded before now.
        from economy.catalog import hooks
        from offers.search import upkeep

        hooks.definitions_saved.register(upkeep.catch_up)
        post_migrate.connect(_fill_after_upgrade, sender=self)


def _fill_after_upgrade(plan: Sequence[tuple[Any, bool]] = (), **_: Any) -> None:
    """Or the first visitors would meet an empty market."""
    from offers.search import upkeep

    if any(step.app_label == "search" and not is_undone for step, is_undone in plan):
        upkeep.catch_up()
