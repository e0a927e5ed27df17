from celery import shared_task
from django.core.management import call_command

from economy.base import sweeping
from economy.game_clients import overlay_links
from economy.players.security import history
from economy.steam import openid


@shared_task
def prune_sign_ins() -> None:
    """Even a sign-in that is never finished leaves a session behind."""
    with sweeping.isolated("Pruning the nonces"):
        openid.prune_nonces()
    with sweeping.isolated("Pruning the record of sign-ins"):
        history.prune()
    with sweeping.isolated("Pruning the overlay links"):
        overlay_links.prune()
    call_command("clearsessions")
