from django.apps import AppConfig
from django.core.signals import request_started
from django.db.backends.signals import connection_created

from economy.base import sql


class BaseConfig(AppConfig):
    name = "economy.base"

    def ready(self) -> None:
        connection_created.connect(sql.read_whole_numerics_as_int)
        request_started.connect(sql.drop_connection_if_ended)
