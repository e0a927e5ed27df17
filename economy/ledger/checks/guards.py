"""The triggers that keep the books must all be there, and must all fire."""

import pgtrigger

_unregistered: list[tuple[str, str]] = []

# 'R' fires only for a session that acts as a replica, which is as good as never.
_SWITCHED_OFF = """
SELECT format('Trigger %s on %s %s', tgname, tgrelid::regclass,
              CASE tgenabled WHEN 'D' THEN 'is disabled' ELSE 'fires only on a replica' END)
FROM pg_trigger WHERE tgenabled IN ('D', 'R') AND tgrelid::regclass::text = ANY ({tables})
UNION ALL SELECT 'No trigger fires, because session_replication_role is set to replica'
WHERE current_setting('session_replication_role') = 'replica'
UNION ALL SELECT format('Trigger %s on %s is missing', name, guarded)
FROM unnest({names}, {tables}) AS expected (name, guarded)
WHERE NOT EXISTS (SELECT FROM pg_trigger WHERE tgname = name AND tgrelid = to_regclass(guarded))
"""


def expect_trigger(name: str, table: str) -> None:
    """For a trigger that a migration makes, and that no model declares."""
    if (name, table) not in _unregistered:
        _unregistered.append((name, table))


def check_sql() -> str:
    declared = [
        (trigger.get_pgid(model), model._meta.db_table) for model, trigger in pgtrigger.registered()
    ]
    names, tables = zip(*declared, *_unregistered, strict=True)
    return _SWITCHED_OFF.format(names=f"ARRAY{list(names)}", tables=f"ARRAY{list(tables)}")
