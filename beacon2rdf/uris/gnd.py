"""GND numbers: their shape, their check digit, and the ways they get mangled."""

import re
from collections.abc import Sequence
from itertools import compress, count, repeat
from urllib.parse import unquote

from ..model.columns import Column, with_values
from ..model.findings import Report
from ..model.links import Uris
from ..model.text import quoted, unmatched_rows
from .authorities import GND, authority_around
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

_CHECK_DIGITS = "0123456789X"
_WIDTH = 10
_WEIGHTED = [
    bytes.maketrans(_CHECK_DIGITS.encode(), bytes(value * weight % 11 for value in range(11)))
    for weight in range(_WIDTH, 0, -1)
]
_MODULO_11 = bytes(value % 11 for value in range(256))


def wrong_check_digits(numbers: Sequence[str]) -> list[int]:
    """Return the rows of the numbers whose digits, weighted 1, 2, 3… from the right, do not sum to a multiple of 11."""
    text = "\n".join(numbers)
    if "-" in text:
        # After a hyphen, the check digit counts negatively.
        for value, digit in enumerate(_CHECK_DIGITS):
            text = text.replace(f"-{digit}", _CHECK_DIGITS[-value])
    digits = "".join(map(str.zfill, text.split("\n"), repeat(_WIDTH))).encode()
    # All sums are made at once, each in one byte of a long integer, so that no Python runs for a single number.
    sums = sum(int.from_bytes(digits[place::_WIDTH].translate(table)) for place, table in enumerate(_WEIGHTED))
    remainders = sums.to_bytes(len(digits) // _WIDTH).translate(_MODULO_11)
    return list(compress(count(), remainders))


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
    return bool(tokens) and 10 * (len(numbers) - len(wrong_check_digits(numbers))) >= 9 * len(tokens)


def assume_prefix(report: Report, reason: str = "the sources are GND numbers") -> str:
    """Return the GND's PREFIX for data that gives none, and say so."""
    report("prefix-assumed", f"there is no PREFIX; {GND.before} is assumed, as {reason}")
    return GND.before


def number_in(uri: str) -> str | None:
    match = GND.uri.fullmatch(uri)
    return match[1] if match and NUMBER.fullmatch(match[1]) else None


def numbers_in(uris: Uris) -> Column:
    """Return the GND number of each URI, or "" where it has none; an empty list if no URI can have one."""
    if GND.domain not in (uris.before or "".join(uris.values)):
        return []
    before, after = uris.before, uris.after
    if not before:
        first = uris.at(0)
        before, _, after = first.rpartition(number_in(first) or " ")
    numbers = uris.between(before, after) if authority_around(before, after) is GND else None
    if not numbers:
        return [number_in(uri) or "" for uri in uris.full()]
    others = unmatched_rows(GND.identifier, numbers)
    return with_values(numbers, {row: number_in(uris.at(row)) or "" for row in others})
