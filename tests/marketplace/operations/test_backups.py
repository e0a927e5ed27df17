from tests.support.processes import Installation


def test_a_backup_restores_to_a_clean_audit_with_its_guards_in_place(installation, workspace):
    backup = workspace / "a backup"
    installation.command("credit", "--amount=250", "--reason=test", "1", "2")
    installation.command("backup", backup)
    assert "already exists" in installation.command("backup", backup, check=False).stderr
    assert "not empty" in installation.command("restore", backup, check=False).stderr

    restored = Installation(workspace / "restored")
    (workspace / "junk").write_text("not a dump")
    assert restored.command("restore", workspace / "junk", check=False).returncode == 1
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
