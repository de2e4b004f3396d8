"""GND numbers: the ways they get mangled, and telling them by their looks."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from ..model.findings import Report
from ..model.text import quoted
from .authorities import GND
from .encoding import encode_simple

NUMBER = re.compile(GND.identifier)
_URI = re.compile(r"(https?://d-nb\.info/gnd/)(.*?)(/about(?:/\w+)?)?")
# These work on percent-encoded text, from {ID} or from {+ID}.
_SLASH = "(?:/|%2F)"
_GAP = "(?:/|%2F|%20)"
_WRAPPING = re.compile(
    rf"^(?:{_GAP}|(?:\(|%28)DE-588(?:\)|%29)|https?(?::|%3A){_SLASH}+d-nb\.info{_SLASH}gnd{_SLASH})+"
    rf"|(?<!/)(?<!%2F)(?<!%20){_GAP}++$",
    re.IGNORECASE,
)
_DIGITS = re.compile(r"[0-9][0-9-]*X?")
_SMALL_X = re.compile(r"(?<=[0-9-])x$")


def number_in_text(text: str) -> str | None:
    """The GND number in a text that holds nothing else of weight."""
    number = _tidy(encode_simple(text))
    return number if NUMBER.fullmatch(number) else None


def _tidy(encoded: str) -> str:
    return _SMALL_X.sub("X", _WRAPPING.sub("", encoded))


def repair_number(uri: str, report: Report) -> str:
    """Correct the number in a GND URI. Any other URI is returned as it is."""
    match = _URI.fullmatch(uri)
    if not match or NUMBER.fullmatch(match[2]):
        return uri
    # Even a number of the wrong shape is better off without its wrapping.
    tidied = _tidy(match[2])
    number = tidied if _DIGITS.fullmatch(tidied) else match[2]
    if number != match[2]:
        report("identifier-repaired", f"{quoted(unquote(match[2]))} was read as {unquote(number)}")
    if not NUMBER.fullmatch(number):
        report("bad-identifier", f"{quoted(unquote(number))} is not a GND number")
    return match[1] + number + (match[3] or "")


def are_mostly_numbers(tokens: Sequence[str]) -> bool:
    """Whether nine in ten tokens are bare GND numbers with a right check digit."""
    bare = (token if NUMBER.fullmatch(token) else number_in_text(token) for token in tokens if "//" not in token)
    numbers = list(filter(None, bare))
    return bool(tokens) and 10 * (len(numbers) - len(GND.wrong_check_digits(numbers))) >= 9 * len(tokens)


def assume_prefix(report: Report, reason: str = "the sources are GND numbers") -> str:
    """Return the GND's PREFIX for data that gives none, and say so."""
    report("prefix-assumed", f"there is no PREFIX; {GND.before} is assumed, as {reason}")
    return GND.before
