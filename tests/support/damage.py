from django.db import connection, transaction


def behind_the_triggers(sql, parameters=None):
    """Run SQL as only a superuser can: with every trigger and foreign key off."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(sql, parameters)
