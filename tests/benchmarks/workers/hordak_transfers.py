import sys

import dj_database_url
import django
from django.conf import settings
from django.core.management import call_command

from tests.benchmarks.workers.timing import ACCOUNTS, time_transfers


def main(url, action="transfer"):
    settings.configure(
        DATABASES={"default": dj_database_url.parse(url)},
        INSTALLED_APPS=["django.contrib.contenttypes", "mptt", "hordak"],
        DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    )
    django.setup()
    from djmoney.money import Money
    from hordak.models import Account

    if action == "prepare":
        call_command("migrate", verbosity=0)
        for number in range(ACCOUNTS):
            Account.objects.create(name=str(number), type="LI", currencies=["USD"])
        return
    accounts = list(Account.objects.all())
    time_transfers(
        lambda payer, payee: accounts[payer].transfer_to(accounts[payee], Money(1, "USD"))
    )


main(*sys.argv[1:])
