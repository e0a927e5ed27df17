from marketplace.local.postgres import EmbeddedPostgres
from tests.conftest import QUICK_POSTGRES
from tests.support.processes import Installation
from tests.support.servers import pgbouncer
from tests.support.servers.postgres import Postgres


def test_a_backup_restores_to_a_clean_audit_with_its_guards_in_place(installation, workspace):
    backup = workspace / "a backup"
    installation.command("credit", "--amount=250", "--reason=test", "1", "2")
    installation.command("backup", backup)
    assert "already exists" in installation.command("backup", backup, check=False).stderr
    assert "not empty" in installation.command("restore", backup, check=False).stderr

    restored = Installation(workspace / "restored")
    (workspace / "junk").write_text("not a dump")
    assert restored.command("restore", workspace / "junk", check=False).returncode == 1
    (workspace / "cut").write_bytes(backup.read_bytes()[:-100])
    assert "is damaged" in restored.command("restore", workspace / "cut", check=False).stderr
    assert "The books hold." in restored.command("restore", backup).stdout

    script = """
from economy.ledger import actors, balances, models
balances.credit(steamids=[1], amount=1, actor=actors.BEAT, reason="more")
print(balances.get_balance(1).available, balances.get_balance(2).available)
models.Posting.objects.update(reason="edited")
"""
    checked = restored.command("shell", "--no-imports", "-c", script, check=False)
    assert checked.stdout == "251 250\n"
    assert "Cannot update" in checked.stderr


def test_a_trial_moves_to_the_systems_postgres_through_a_pooler(installation, workspace):
    backup = workspace / "backup"
    with EmbeddedPostgres(installation.data_dir, QUICK_POSTGRES).in_use():
        installation.command("credit", "--amount=250", "--reason=Zo\u00eb\\.", "1")
        with installation.cursor() as cursor:
            cursor.execute("DROP TABLE django_session")
            cursor.execute("DELETE FROM django_migrations WHERE app = 'sessions'")
            installation.command("backup", backup)
            cursor.execute("SELECT to_regclass('django_session')")
            assert cursor.fetchone() == (None,), "The backup migrated first"

    with (
        Postgres(workspace / "postgres").running() as postgres,
        pgbouncer.in_front_of(postgres, workspace / "pooler", "transaction") as url,
    ):
        live = Installation(workspace / "live", DATABASE_URL=url)
        assert "The books hold." in live.command("restore", backup).stdout
        assert postgres.sql("SELECT available FROM ledger_balance") == [(250,)]
        assert postgres.sql("SELECT reason FROM ledger_posting") == [("Zo\u00eb\\.",)]
        assert postgres.sql("SELECT count(*) FROM django_session") == [(0,)]
        refused = live.command("backup", workspace / "second", check=False)
        assert "PostgreSQL's own address" in refused.stderr
