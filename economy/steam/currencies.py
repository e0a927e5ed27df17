"""The money that Steam charges in. Every amount is in hundredths, even of a yen or a dinar."""

from typing import NamedTuple


class SteamCurrency(NamedTuple):
    number: int  # Steam's ECurrency
    code: str  # ISO 4217
    step: int  # every charge is a multiple of this many hundredths
    is_live: bool

    def fits_step(self, amount: int) -> bool:
        return amount % self.step == 0


# In the order of their ECurrency numbers, which start at 1.
_CODES = (
    *("USD", "GBP", "EUR", "CHF", "RUB", "PLN", "BRL", "JPY", "NOK", "IDR"),
    *("MYR", "PHP", "SGD", "THB", "VND", "KRW", "TRY", "UAH", "MXN", "CAD"),
    *("AUD", "NZD", "CNY", "INR", "CLP", "PEN", "COP", "ZAR", "HKD", "TWD"),
    *("SAR", "AED", "SEK", "ARS", "ILS", "BYN", "KZT", "KWD", "QAR", "CRC"),
    *("UYU", "BGN", "HRK", "CZK", "DKK", "HUF", "RON"),
)
_RETIRED = {"TRY", "SEK", "ARS", "BYN", "BGN", "HRK", "CZK", "DKK", "HUF", "RON"}
_WHOLE_UNITS = ("CLP", "COP", "IDR", "INR", "JPY", "KZT", "TWD", "UAH", "UYU")
_STEPS = dict.fromkeys(_WHOLE_UNITS, 100) | {"CRC": 500, "KRW": 1000, "VND": 50_000}

BY_CODE = {
    code: SteamCurrency(number, code, _STEPS.get(code, 1), code not in _RETIRED)
    for number, code in enumerate(_CODES, start=1)
}
BY_NUMBER = {currency.number: currency for currency in BY_CODE.values()}
USD = BY_CODE["USD"]
