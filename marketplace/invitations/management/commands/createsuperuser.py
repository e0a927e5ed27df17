from typing import Any

from django.contrib.auth.management.commands import createsuperuser


class Command(createsuperuser.Command):
    help = "Make a superuser with a password, though `invite_staff` is safer."

    def handle(self, *args: Any, **options: Any) -> None:
        super().handle(*args, **options)
        if options["verbosity"]:
            self.stdout.write(
                "Sign in at /admin/ now: until it has an authenticator, the password alone guards "
                "this account. `invite_staff NAME --again` puts a one-time link in its place."
            )
