"""Normalising the text of tokens and meta values, and making text safe to show."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from .columns import column_to_text

# Controls other than white space, soft hyphen, zero-width space, word joiner, byte order mark, direction marks,
# and code points that XML or UTF-8 cannot hold. The zero-width joiners stay: Persian and Indic spelling needs them.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_PLAIN_LATIN_1 = bytes(
    code for code in range(256) if chr(code).isprintable() and unicodedata.is_normalized("NFKC", chr(code))
)


def normalize(text: str, nfkc: bool = True) -> str:
    """Remove what is invisible, apply NFKC, and reduce white space to single inner spaces."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    if nfkc and not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.split())


def normalize_all(values: list[str], nfkc: bool = True) -> list[str]:
    """Normalise a column, proving in one go that most need nothing."""
    if not values or (values[0].isdecimal() and all_match("[0-9]++", values)):
        return values
    # A space at either end of a value then shows as two.
    joined = f" {' '.join(filter(None, values))} "
    try:
        # Most names are in Latin-1, where deleting the harmless letters is the quickest proof.
        is_plain = not joined.encode("latin-1").translate(None, _PLAIN_LATIN_1)
    except UnicodeEncodeError:
        is_plain = False
    is_tidy = is_plain or (joined.isprintable() and (not nfkc or unicodedata.is_normalized("NFKC", joined)))
    return (
        values if (is_tidy and "  " not in joined) or not any(values) else [normalize(value, nfkc) for value in values]
    )


def all_match(regex: str, values: Sequence[str]) -> bool:
    return not unmatched_rows(regex, values, 1)


@lru_cache(maxsize=256)
def _lines_of(regex: str) -> re.Pattern[str]:
    return re.compile(f"(?:(?:{regex})\n)*+")


def unmatched_rows(regex: str, values: Sequence[str], most: int = -1) -> list[int]:
    """The rows whose value the expression does not match. It matches no line break, so one call clears many."""
    text, rows = column_to_text(values) + "\n", list[int]()
    # Deleting the right characters is several times faster than matching them.
    allowed = text.isascii() and _characters_of(regex)
    if allowed and len(text.encode().translate(None, allowed)) == len(values) and all(values):
        return rows
    skip, start, row = _lines_of(regex).match, 0, 0
    while values and len(rows) != most and (run := skip(text, start)) and run.end() < len(text):
        row += text.count("\n", start, run.end())
        rows.append(row)
        start, row = text.index("\n", run.end()) + 1, row + 1
    return rows


@lru_cache(maxsize=256)
def _characters_of(regex: str) -> bytes:
    """Of an expression that only repeats one class."""
    is_class = re.fullmatch(r"\[[^\[\]]+\]\+\+", regex)
    return bytes(byte for byte in range(128) if re.fullmatch(regex, chr(byte))) if is_class else b""


def common_start(texts: list[str]) -> str:
    first, last = min(texts, default=""), max(texts, default="")
    return first[: next((index for index, (a, b) in enumerate(zip(first, last, strict=False)) if a != b), None)]


def text_between(parts: Sequence[str], text: str) -> str | None:
    """What stands between each two parts in the text. It is the same each time, so the lengths alone say where."""
    length = (len(text) - sum(map(len, parts))) // (len(parts) - 1)
    inner = text[len(parts[0]) : len(parts[0]) + length]
    return inner if length > 0 and inner.join(parts) == text else None


def printable(text: str, limit: int = 2000) -> str:
    """Spell out every character that a terminal could act on, and shorten."""
    shown = text if len(text) <= limit else text[: limit - 1] + "…"
    if shown.isprintable():
        return shown
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in shown)


def quoted(text: str) -> str:
    return f"'{printable(text, 160)}'"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(counts: Mapping[str, int], most: int = 12) -> str:
    """Such as "a (3), b (1)", the most frequent first."""
    names = sorted(counts, key=lambda name: -counts[name])
    more = [f"and {len(names) - most:,} more"] if len(names) > most else []
    return ", ".join([*(f"{printable(name, 120)} ({counts[name]:,})" for name in names[:most]), *more])
