from django.apps import AppConfig
from django.core.signals import request_started
from django.db.backends.signals import connection_created

from economy.base import connections


class BaseConfig(AppConfig):
    name = "economy.base"

    def ready(self) -> None:
        connection_created.connect(connections.read_whole_numerics_as_int)
        connection_created.connect(connections.close_when_thread_ends)
        request_started.connect(connections.drop_if_ended)
