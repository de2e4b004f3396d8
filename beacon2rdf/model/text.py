"""Normalising the text of tokens and meta values, and making text safe to show."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from .columns import Column, column_to_text, known_matches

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


def normalize_all(values: Column, nfkc: bool = True) -> Column:
    """Normalise a column. The same list comes back if one look at the whole shows that no value needs it."""
    if not any(values) or _are_numbers(values) or _are_normal(values, nfkc):
        return values
    return [normalize(value, nfkc) for value in values]


def _are_numbers(values: Column) -> bool:
    return values[0].isdecimal() and all_match("[0-9]++", values)


def _are_normal(values: Column, nfkc: bool) -> bool:
    # Joined by spaces, a space at either end of a value shows as two.
    joined = f" {' '.join(filter(None, values))} "
    if "  " in joined:
        return False
    return _is_plain_latin_1(joined) or (
        joined.isprintable() and (not nfkc or unicodedata.is_normalized("NFKC", joined))
    )


def _is_plain_latin_1(text: str) -> bool:
    # Most names are in Latin-1, where deleting the harmless letters is the quickest test.
    try:
        return not text.encode("latin-1").translate(None, _PLAIN_LATIN_1)
    except UnicodeEncodeError:
        return False


def all_match(regex: str, values: Sequence[str]) -> bool:
    return not unmatched_rows(regex, values, 1)


_DIGIT_CLASS = re.compile(r"(?<!\\)\[0-9[A-Z]?\]")


@lru_cache(maxsize=256)
def _lines_of(regex: str) -> re.Pattern[str]:
    return re.compile(f"(?:(?:{regex})\n)*+")


def unmatched_rows(regex: str, values: Sequence[str], most: int = -1) -> list[int]:
    """Return the rows whose value the expression does not match. The expression must match no line break."""
    if not values or regex in known_matches(values):
        return []
    rows = _find_unmatched(regex, values, most)
    if not rows:
        known_matches(values).add(regex)
    return rows


def _find_unmatched(regex: str, values: Sequence[str], most: int) -> list[int]:
    text = column_to_text(values) + "\n"
    if _has_only_characters_of(regex, text, len(values)) and text[0] != "\n" and "\n\n" not in text:
        return []
    if "[0-9" in regex and _has_only_characters_of("[0-9]++", text, len(values)):
        # Among digits, a dot does what the class does, in a third of the time.
        regex = _DIGIT_CLASS.sub(".", regex)
    # Each call skips a whole run of matching lines.
    skip_matching = _lines_of(regex).match
    rows: list[int] = []
    start = row = 0
    while len(rows) != most:
        run = skip_matching(text, start)
        if not run or run.end() == len(text):
            break
        row += text.count("\n", start, run.end())
        rows.append(row)
        start, row = text.index("\n", run.end()) + 1, row + 1
    return rows


def _has_only_characters_of(regex: str, text: str, lines: int) -> bool:
    # Deleting the right characters is several times faster than matching them.
    allowed = _characters_of(regex) if text.isascii() else b""
    return bool(allowed) and len(text.encode().translate(None, allowed)) == lines


@lru_cache(maxsize=256)
def _characters_of(regex: str) -> bytes:
    """Return the ASCII characters of an expression that only repeats one class; nothing for any other."""
    is_class = re.fullmatch(r"\[[^\[\]]+\]\+\+", regex)
    return bytes(byte for byte in range(128) if re.fullmatch(regex, chr(byte))) if is_class else b""


def common_start(texts: Column) -> str:
    # What the least and the greatest text share, all share.
    least, greatest = min(texts, default=""), max(texts, default="")
    for index, (own, other) in enumerate(zip(least, greatest, strict=False)):
        if own != other:
            return least[:index]
    return least


def stands_between(before: str, text: str, after: str) -> bool:
    """Whether the text starts and ends so, with something in between."""
    return len(text) > len(before) + len(after) and text.startswith(before) and text.endswith(after)


def text_between(parts: Sequence[str], text: str) -> str | None:
    """Return the one text that gives `text` when it joins the parts, if there is one."""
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
    """Return the names with their counts, the most frequent first, as in "a (3), b (1)"."""
    names = sorted(counts, key=lambda name: -counts[name])
    entries = [f"{printable(name, 120)} ({counts[name]:,})" for name in names[:most]]
    if len(names) > most:
        entries.append(f"and {len(names) - most:,} more")
    return ", ".join(entries)
