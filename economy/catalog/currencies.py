from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import UINT32_MAX, parse_int, parse_text
from economy.catalog.models import WALLET, Currency


class UnknownCurrency(Refusal):
    code = "unknown_currency"


def get_currency(currency_id: int) -> Currency:
    currency = Currency.objects.filter(pk=currency_id).first()
    if currency is None:
        raise UnknownCurrency(f"Currency {currency_id} is not defined")
    return currency


def define_currency(*, currency_id: int, name: str, tradable: bool) -> Currency:
    """Define a game currency, or change the name and tradability of one that exists."""
    if parse_int(currency_id, "The currency id", least=1, most=UINT32_MAX) == WALLET:
        raise InvalidInput(f"Currency {WALLET} is the wallet; choose another id")
    name = parse_text(name, "The name", longest=100).strip()
    if not name:
        raise InvalidInput("A currency needs a name")
    fields = {"name": name, "tradable": tradable}
    return Currency.objects.update_or_create(id=currency_id, defaults=fields)[0]
