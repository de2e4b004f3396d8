"""Which of a dump's texts are names, and the words that they are found by."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import starmap, zip_longest

from ...model.columns import Column
from ...model.meta import PLACEHOLDER, is_template
from ...model.text import all_match, text_between
from ...uris.encoding import is_http

_LONGEST_NAME = 200
_LETTER = re.compile(r"[^\W\d_]")
_SURE_NAME = rf"(?![Hh][Tt][Tt][Pp])[^\W\d_].{{0,{_LONGEST_NAME - 1}}}+"
INVERTED_NAME = re.compile(r"[^,\d]{2,40}, [^\W\d_a-zß-ÿ]")
_BETWEEN_WORDS = re.compile(r"[^\w\n]")
_PLAIN_ASCII = bytes(32 if byte < 128 and _BETWEEN_WORDS.match(chr(byte)) else byte for byte in range(256))
_WITHOUT_DECOMPOSITION = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "ħ": "h", "æ": "a", "œ": "o", "þ": "th"}
_SPELT_OUT_UMLAUTS = ("ae", "oe", "ue")


def for_search(text: str) -> str:
    """Return the text without case, accents and punctuation, so that Müller and MUELLER are alike. Line breaks stay."""
    text = text.casefold() if text.isascii() else unicodedata.normalize("NFKD", text).casefold()
    data = text.encode(errors="replace").translate(_PLAIN_ASCII)
    text = data.decode()
    # Few other characters occur, so this is quick even for a whole block of names.
    for char in set(data.translate(None, bytes(range(128))).decode()):
        if (plain := _plain(char)) != char:
            text = text.replace(char, plain)
    for pair in _SPELT_OUT_UMLAUTS:
        text = text.replace(pair, pair[0])
    return text


@lru_cache(maxsize=4096)
def _plain(char: str) -> str:
    if unicodedata.category(char).startswith("M"):
        return "" if unicodedata.combining(char) else char
    return _WITHOUT_DECOMPOSITION.get(char) or _BETWEEN_WORDS.sub(" ", char)


class NameFinder:
    """Tells one dump's names from its other texts."""

    def __init__(self, meta: Mapping[str, str]) -> None:
        self._message = message = meta.get("MESSAGE", "")
        parts = PLACEHOLDER.split(message)
        self._has_template = len(parts) > 1
        self._around_label = parts[::2] if parts[1::2] == ["label"] else None
        self._may_describe = not is_template(meta.get("DESCRIPTION", ""))

    def name(self, label: str, description: str) -> str:
        """Return the name in a link's texts, or ""."""
        if self._has_template:
            label = (self._around_label and text_between(self._around_label, label)) or ""
        if label != self._message and _may_be_name(label):
            return label
        # As in the old form id|hits|Surname, Forename.
        is_name = self._may_describe and len(description) <= _LONGEST_NAME and INVERTED_NAME.match(description)
        return description if is_name else ""

    def names(self, labels: Column, descriptions: Sequence[str]) -> Column:
        """Return `name` for each row. One look at the whole column mostly shows that all labels are names."""
        if labels and not self._has_template and self._message not in labels and all_match(_SURE_NAME, labels):
            return labels
        if not descriptions and labels.count(self._message) == len(labels):
            return []
        return list(starmap(self.name, zip_longest(labels, descriptions, fillvalue="")))


def _may_be_name(label: str) -> bool:
    return len(label) <= _LONGEST_NAME and _LETTER.search(label) is not None and not is_http(label)


def generic_labels(names: Iterable[tuple[str, str]]) -> set[str]:
    """Return the texts such as "Biography" that many identifiers share, from distinct pairs of identifier and name."""
    counts = Counter(name for _, name in names)
    most = min(counts.total() // 2, max(counts.total() // 50, 20))
    return {name for name, count in counts.items() if count > most and not _may_be_namesakes(name, count)}


def _may_be_namesakes(name: str, count: int) -> bool:
    """Whether so many persons may well share the name. Any name may have two bearers, and a full name a few."""
    return count <= (4 if " " in name else 2) or INVERTED_NAME.match(name) is not None
