"""How authorities normalise their identifiers, and how people print them."""

import re

from .check_digits import noid_character

_BLANKS = re.compile(r"\s|%20|\+")
_LCCN_SUFFIX = re.compile(r"(?:/+(?:[a-z]+|r[0-9]+))+$")
_LCCN_WITH_HYPHEN = re.compile(r"([a-z]+(?:[0-9]{2}){1,2})-([0-9]{1,6})")
_LCCN = re.compile(r"([a-z]+)([0-9]+)([0-9]{6})")
_BNF_NUMBER = re.compile(r"frbnf([0-9]{8})[0-9x]?|([0-9]{8})")


def isni(text: str) -> str:
    return _BLANKS.sub("", text).replace("-", "").upper()


def printed_isni(number: str) -> list[str]:
    return [gap.join(re.findall("....", number)) for gap in " -"]


def lccn(text: str) -> str:
    """Drop blanks and a revision mark, and fill the serial number after a hyphen up to six digits."""
    number = _LCCN_SUFFIX.sub("", _BLANKS.sub("", text).lower())
    parts = _LCCN_WITH_HYPHEN.fullmatch(number)
    return parts[1] + parts[2].zfill(6) if parts else number


def printed_lccn(number: str) -> list[str]:
    if not (parts := _LCCN.fullmatch(number)):
        return []
    letters, year, serial = parts.groups()
    endings = serial, f"-{serial}", f"-{int(serial)}"
    return [letters + gap + year + ending for gap in ("", " ") for ending in endings]


def bnf_ark(text: str) -> str:
    """Return the name in a record's ARK: cb, the record's number of eight digits, and a check character."""
    name = text.lower()
    if number := _BNF_NUMBER.fullmatch(name):
        name = "cb" + (number[1] or number[2])
        return name + noid_character(name)
    return "cb" + name.removeprefix("cb")
