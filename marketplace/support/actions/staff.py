"""Staff accounts. The log names them, so they are switched off and never deleted."""

from dataclasses import dataclass, field

from axes import utils as axes
from django.contrib.auth.models import Group, User
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base.errors import InvalidInput
from marketplace.invitations import service as invitations
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.roles import SUPERUSER, Permission


@dataclass(frozen=True, kw_only=True)
class StaffAction(Action):
    permission = Permission.MANAGE_STAFF

    username: str

    def lock_account(self) -> User:
        return User.objects.select_for_update(no_key=True).get(username=self.username)


@dataclass(frozen=True, kw_only=True)
class AddStaff(StaffAction):
    """With a password, the link works only together with it."""

    name = "add_staff"

    role: str
    password: str = field(default="", repr=False)
    code: str = field(default_factory=invitations.new_code, repr=False)  # of the link

    def describe(self) -> str:
        return f"Add {self.username} to the staff as {self.role}"

    def run(self, warrant: Warrant) -> list[int]:
        account, is_new = User.objects.get_or_create(
            username=self.username, defaults={"is_staff": True}
        )
        if not is_new:
            raise InvalidInput(f"There is already an account named {self.username}")
        account.set_password(self.password or None)
        account.is_superuser = self.role == SUPERUSER
        account.save()
        if not account.is_superuser:
            _give_role(account, self.role)
        invitations.invite(account, code=self.code)
        return []


@dataclass(frozen=True, kw_only=True)
class ChangeStaff(StaffAction):
    name = "change_staff"

    role: str
    is_active: bool

    def describe(self) -> str:
        return f"Make {self.username} {self.role}{'' if self.is_active else ', switched off'}"

    def run(self, warrant: Warrant) -> list[int]:
        if self.username == warrant.actor.name and not self.is_active:
            raise InvalidInput("You cannot switch off your own account")
        # All are locked, or two superusers could each demote the other and leave none.
        superusers = User.objects.filter(is_superuser=True, is_staff=True, is_active=True)
        before = list(superusers.select_for_update(no_key=True).order_by("pk"))
        account = self.lock_account()
        if self.role == SUPERUSER and not account.is_superuser:
            raise InvalidInput("A superuser is made on the server, with invite_staff")
        account.is_active = self.is_active
        account.save(update_fields=["is_active"])
        if self.role != SUPERUSER:
            _give_role(account, self.role)
        if before and not superusers.exists():
            raise InvalidInput("That would leave no superuser, and so nobody to manage staff")
        return []


@dataclass(frozen=True, kw_only=True)
class ResetSignIn(StaffAction):
    """Always lifts a lock-out. An account that is left with no authenticator gets a new link."""

    name = "reset_sign_in"

    forgets_device: bool
    password: str = field(default="", repr=False)
    code: str = field(default_factory=invitations.new_code, repr=False)

    def describe(self) -> str:
        device = ", forget their authenticator" if self.forgets_device else ""
        password = ", set a new password" if self.password else ""
        return f"Lift any lock-out of {self.username}{device}{password}"

    def run(self, warrant: Warrant) -> list[int]:
        account = self.lock_account()
        axes.reset(username=self.username)
        is_enrolled = TOTPDevice.objects.filter(user=account, confirmed=True).exists()
        if self.forgets_device or not is_enrolled:
            invitations.invite(account, code=self.code)
        if self.password:
            account.set_password(self.password)
            account.save(update_fields=["password"])
        return []


def _give_role(account: User, role: str) -> None:
    """The role is then all that the account can do, whatever it was given before, and however."""
    account.is_superuser = False
    account.save(update_fields=["is_superuser"])
    account.user_permissions.clear()
    account.groups.set([Group.objects.get(name=role)])
