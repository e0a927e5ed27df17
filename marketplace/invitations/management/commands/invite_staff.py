from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from economy.base.commands import ServiceCommand
from economy.base.errors import InvalidInput
from economy.ledger import actors
from marketplace.invitations import service
from marketplace.support.actions import Warrant
from marketplace.support.actions.staff import AddStaff, ResetSignIn
from marketplace.support.roles import ROLES, SUPERUSER

_OPERATOR = Warrant(actors.COMMAND_LINE, "", may_mint=False)


class Command(ServiceCommand):
    help = (
        "Make an account for the support desk, and print its one-time link. "
        f"Its owner has {service.HOURS} hours to choose a password and set up an authenticator."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", metavar="NAME")
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("--role", choices=[*ROLES, SUPERUSER], help="for a new account")
        which.add_argument(
            "--again", action="store_true", help="forget an account's password and authenticator"
        )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> str:
        username, code = _parse_username(options["username"]), service.new_code()
        if options["again"]:
            service.forget_password(username)
            ResetSignIn(username=username, forgets_device=True, code=code).run(_OPERATOR)
        else:
            AddStaff(username=username, role=options["role"], code=code).run(_OPERATOR)
        return service.link_of(code)


def _parse_username(text: str) -> str:
    try:
        return str(User._meta.get_field("username").clean(User.normalize_username(text), None))
    except ValidationError as error:
        raise InvalidInput(f"NAME: {' '.join(error.messages)}") from None
