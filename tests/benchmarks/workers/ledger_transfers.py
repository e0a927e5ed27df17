import django

from tests.benchmarks.seeding import FIRST_STEAMID
from tests.benchmarks.workers.timing import time_transfers


def main():
    django.setup()
    from economy.ledger import actors, holders, locks, postings
    from economy.ledger.drafts import Draft
    from economy.ledger.models import Kind

    def transfer(payer, payee):
        payer, payee = FIRST_STEAMID + payer, FIRST_STEAMID + payee
        with locks.transaction():
            locks.queue_player_locks(payer, payee)
            draft = Draft(kind=Kind.ADJUSTMENT, actor=actors.COMMAND_LINE)
            draft.pay(holders.player(payer), holders.player(payee), 100)
            postings.post(draft)

    time_transfers(transfer)


main()
