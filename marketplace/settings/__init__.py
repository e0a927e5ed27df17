"""Django's settings, a module per concern. docs/settings.md lists what an operator can set."""

from marketplace.settings.api import *  # noqa: F403
from marketplace.settings.economy import *  # noqa: F403
from marketplace.settings.game_clients import *  # noqa: F403
from marketplace.settings.jobs import *  # noqa: F403
from marketplace.settings.operations import *  # noqa: F403
from marketplace.settings.retention import *  # noqa: F403
from marketplace.settings.servers import *  # noqa: F403
from marketplace.settings.site import *  # noqa: F403
from marketplace.settings.store import *  # noqa: F403
from marketplace.settings.support import *  # noqa: F403
from marketplace.settings.web import *  # noqa: F403
from marketplace.settings.webhooks import *  # noqa: F403
