"""Reads settings from the environment. A bad one gets one line that names it."""

import ipaddress
import os
import re
import secrets
import tempfile
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import platformdirs

DEFAULT_PORT = 8000
PACKAGE_DIR = Path(__file__).resolve().parent
IS_CHECKOUT = (PACKAGE_DIR.parent / "manage.py").is_file()
# A wheel carries templates/ and static/ inside the package.
FILES_DIR = PACKAGE_DIR.parent if IS_CHECKOUT else PACKAGE_DIR

_HOSTS = re.compile(r"^(\w+://(?:[^/?#]*@)?)([^/?#]*)")
_SECONDS_PER = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60, "hour": 3600, "day": 86400}


class CannotStart(Exception):
    """Something that the operator must put right. The message is all that they see."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int, *, least: int = 0, most: int = 10**9) -> int:
    value = text(name, str(default))
    if not re.fullmatch(r"[0-9]{1,18}", value) or not least <= int(value) <= most:
        raise CannotStart(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def flag(name: str) -> bool:
    return choice(name, "0", ("1", "true", "0", "false")) in ("1", "true")


def comma_list(name: str) -> list[str]:
    return [each.strip() for each in text(name).split(",") if each.strip()]


def choice(name: str, default: str, choices: Sequence[str]) -> str:
    value = text(name, default).lower()
    if value not in choices:
        raise CannotStart(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        return [ipaddress.ip_network(each, strict=False) for each in comma_list(name)]
    except ValueError as error:
        raise CannotStart(f"{name} must list addresses or networks: {error}") from None


def url(name: str, default: str = "", *, schemes: Sequence[str] = ("http", "https")) -> str:
    value = text(name, default)
    try:
        parts, hosts = urlsplit(with_first_host(value)), hosts_of(value)
        is_sound = parts.scheme in schemes and (parts.hostname or not value.startswith("http"))
        is_sound = is_sound and (len(hosts) == 1 or value.startswith("postgres"))
    except ValueError:
        is_sound = False
    if value and not is_sound:
        # The value is left out, since it may hold a password.
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise CannotStart(f"{name} must be a valid URL that starts with {starts}")
    return value


def hosts_of(address: str) -> list[tuple[str, int | None]]:
    """PostgreSQL's URLs may name several servers, as in `postgres://a:1,b:2/db`."""
    match = _HOSTS.match(address)
    hosts = (urlsplit(f"//{each}") for each in (match[2] if match else "").split(","))
    return [(each.hostname or "", each.port) for each in hosts]


def with_first_host(address: str) -> str:
    return _HOSTS.sub(lambda match: match[1] + match[2].partition(",")[0], address)


def with_verified_tls(redis_url: str) -> str:
    """Unless its URL says otherwise, Celery accepts any certificate."""
    given = parse_qs(urlsplit(redis_url).query)
    if not redis_url.startswith("rediss://") or "ssl_cert_reqs" in given:
        return redis_url
    options = "ssl_cert_reqs=required"
    if "ssl_check_hostname" not in given:
        options += "&ssl_check_hostname=true"
    return f"{redis_url}{'&' if '?' in redis_url else '?'}{options}"


def rate(name: str, default: str) -> tuple[int, int] | None:
    """`600/min` gives 600 requests and 60 seconds; `off` gives None."""
    value = text(name, default).lower()
    if value == "off":
        return None
    match = re.fullmatch(r"([1-9][0-9]{0,8})/([a-z]+)", value)
    if match is None or match[2] not in _SECONDS_PER:
        raise CannotStart(f"{name} must be like 600/min (or /s, /hour, /day) or off, not {value!r}")
    return int(match[1]), _SECONDS_PER[match[2]]


def factor(name: str, default: str) -> Fraction | None:
    """A number above 1, such as `3` or `2.5`; `off` gives None."""
    value = text(name, default).lower()
    if value == "off":
        return None
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", value) or Fraction(value) <= 1:
        raise CannotStart(f"{name} must be a number above 1, or off, not {value!r}")
    return Fraction(value)


def data_dir() -> Path:
    default = FILES_DIR / ".data" if IS_CHECKOUT else platformdirs.user_data_path("tradepost")
    try:
        return Path(os.environ.get("TRADEPOST_DATA_DIR") or default).expanduser().resolve()
    except RuntimeError as error:  # the user has no home folder
        raise _unusable(error) from None


def require_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unusable(f"{folder}: {error.strerror}") from None


def _unusable(cause: object) -> CannotStart:
    return CannotStart(
        f"The data folder cannot be used ({cause}); set TRADEPOST_DATA_DIR to a writable one"
    )


def secret_key() -> str:
    """`SECRET_KEY`, or one that is made once and kept in the data folder."""
    if key := text("SECRET_KEY"):
        return key
    path = data_dir() / "secret_key"
    try:
        if not path.exists():
            _create_privately(path, secrets.token_urlsafe(50))
        return path.read_text().strip()
    except OSError as error:
        raise _unusable(f"{path}: {error.strerror}") from None


def _create_privately(path: Path, content: str) -> None:
    """Of several processes that race here, one wins, and none sees a half-written file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")
    draft.touch(mode=0o600)
    draft.write_text(content)
    try:
        path.hardlink_to(draft)
    except FileExistsError:
        pass
    finally:
        draft.unlink()
