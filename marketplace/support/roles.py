"""Who may do what. A superuser has every permission, and so counts as a supervisor."""

from enum import StrEnum
from typing import Any

from django.apps import AppConfig
from django.contrib.auth import management, models
from django.contrib.auth.models import Group, User

from economy.base.errors import Refusal


class Permission(StrEnum):
    VIEW = "support.view_desk"
    ACT = "support.act"
    SUPERVISE = "support.supervise"
    MANAGE_STAFF = "support.manage_staff"  # in no group: a superuser's


SUPERUSER = "superuser"  # a flag on the account, where each of `ROLES` is a group
ROLES = {
    "viewer": (Permission.VIEW,),
    "agent": (Permission.VIEW, Permission.ACT),
    "supervisor": (Permission.VIEW, Permission.ACT, Permission.SUPERVISE),
}

_HOLDERS = {
    Permission.VIEW: "a member of staff",
    Permission.ACT: "an agent",
    Permission.SUPERVISE: "a supervisor",
    Permission.MANAGE_STAFF: "a superuser",
}


class NotAllowed(Refusal):
    code = "not_allowed"


def allows(staff: User, permission: Permission) -> bool:
    return staff.is_staff and staff.has_perm(permission)


def require(staff: User, permission: Permission) -> None:
    if not allows(staff, permission):
        raise NotAllowed(f"Only {_HOLDERS[permission]} can do this")


def create_groups(app_config: AppConfig, **_: Any) -> None:
    """Runs after every `migrate`."""
    management.create_permissions(app_config, verbosity=0)
    ours = models.Permission.objects.filter(content_type__app_label=app_config.label)
    by_name = {f"{app_config.label}.{each.codename}": each for each in ours}
    for role, permissions in ROLES.items():
        group = Group.objects.get_or_create(name=role)[0]
        group.permissions.add(*(by_name[each] for each in permissions))
