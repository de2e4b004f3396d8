"""Short lines of digits as integers that sort as the lines do, ten times as fast and in an eighth of the memory."""

from binascii import unhexlify
from collections.abc import Iterator
from typing import Any

from .numpy_import import numpy

# Sixteen characters in their order, so that each is one hexadecimal digit. NUL fills a line up.
_ALPHABET = b"\0\x1f-0123456789QX_"
_DIGITS = b"0123456789abcdef"
_TO_DIGITS, _FROM_DIGITS = bytes.maketrans(_ALPHABET, _DIGITS), bytes.maketrans(_DIGITS, _ALPHABET)
_WIDTH = 16
_LINES_AT_ONCE = 2048


def pack(lines: list[str], text: str) -> Any:
    """Return an integer for each line, or None if a line is too long or has other characters. `text` is all lines."""
    if not text.isascii() or len(text.encode().translate(None, _ALPHABET[1:])) != len(lines) - 1:
        return None
    padded = numpy.array(lines, f"S{_WIDTH}").tobytes()
    is_cut = len(padded) - padded.count(0) != len(text) + 1 - len(lines)
    return None if is_cut else numpy.frombuffer(unhexlify(padded.translate(_TO_DIGITS)), ">u8").astype(numpy.uint64)


def sorted_texts(packed: list[Any]) -> Iterator[str]:
    """Yield the distinct lines in order, as texts of some lines each. The list is emptied."""
    numbers = numpy.concatenate(packed)
    packed.clear()
    numbers.sort()
    numbers = numbers[numpy.concatenate([[True], numbers[1:] != numbers[:-1]])]
    for start in range(0, len(numbers), _LINES_AT_ONCE):
        digits = numbers[start : start + _LINES_AT_ONCE].astype(">u8").tobytes().hex("\n", _WIDTH // 2)
        yield digits.encode().translate(_FROM_DIGITS, b"0").decode()
