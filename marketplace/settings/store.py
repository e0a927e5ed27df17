"""What the store sells besides the catalog's items."""

import re

from economy.steam import currencies
from marketplace import environment

_DEFAULT_PACKS = "USD500;USD1000;USD2500;USD5000;USD10000"


def read_packs(text: str) -> list[dict[str, int]]:
    """`USD500,EUR450;USD1000` is two packs. Each gives as much credit as it costs in US cents."""
    packs = [] if text == "off" else [_read_pack(each) for each in text.split(";")]
    return sorted({pack["USD"]: pack for pack in packs}.values(), key=lambda pack: pack["USD"])


def _read_pack(text: str) -> dict[str, int]:
    pack = {}
    for price in text.split(","):
        match = re.fullmatch(r"([A-Z]{3})([1-9][0-9]{0,8})", price.strip())
        currency = currencies.BY_CODE.get(match[1]) if match else None
        if not (match and currency and currency.is_live and currency.fits_step(int(match[2]))):
            raise environment.CannotStart(f"WALLET_PACKS: Steam cannot charge {price!r}")
        pack[currency.code] = int(match[2])
    if "USD" not in pack:
        raise environment.CannotStart(f"WALLET_PACKS: {text!r} needs a price in USD")
    return pack


WALLET_PACKS = read_packs(environment.text("WALLET_PACKS", _DEFAULT_PACKS))
STORE_SANDBOX = environment.flag("STORE_SANDBOX")
