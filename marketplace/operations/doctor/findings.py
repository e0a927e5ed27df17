from typing import Literal, NamedTuple


class Finding(NamedTuple):
    verdict: Literal["ok", "warn", "FAIL"]
    text: str


def ok(fact: str) -> Finding:
    return Finding("ok", f"{fact}.")


def warning(fact: str, remedy: str) -> Finding:
    """Something that an operator may have chosen."""
    return Finding("warn", f"{fact}. {remedy}.")


def failure(fact: str, remedy: str) -> Finding:
    return Finding("FAIL", f"{fact}. {remedy}.")


def one_line(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".?") or type(error).__name__
