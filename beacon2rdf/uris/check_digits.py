"""The ways to compute a check digit. Each takes well-formed identifiers, and returns the rows of the wrong ones."""

from collections.abc import Sequence
from itertools import compress, count, repeat

_NOID_DIGITS = "0123456789bcdfghjkmnpqrstvwxz"
_BASE_32_DIGITS = str.maketrans("abcdefghjkmnpqrstvwxyz", "abcdefghijklmnopqrstuv")
_CHECK_DIGITS = "0123456789X"
_WIDTH = 10
_WEIGHTED = [
    bytes.maketrans(_CHECK_DIGITS.encode(), bytes(value * weight % 11 for value in range(11)))
    for weight in range(_WIDTH, 0, -1)
]
_MODULO_11 = bytes(value % 11 for value in range(256))


def weighted_mod_11(numbers: Sequence[str]) -> list[int]:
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


def mod_11_2(numbers: Sequence[str]) -> list[int]:
    """ISO 7064, MOD 11-2."""

    def is_right(number: str) -> bool:
        total = 0
        for digit in number.replace("-", ""):
            total = 2 * total + _CHECK_DIGITS.index(digit)
        return total % 11 == 1

    return [row for row, number in enumerate(numbers) if not is_right(number)]


def mod_97_10(identifiers: Sequence[str]) -> list[int]:
    """ISO 7064, MOD 97-10, of a number in Crockford's base 32."""
    numbers = (100 * int(text[:-2].translate(_BASE_32_DIGITS), 32) + int(text[-2:]) for text in identifiers)
    return [row for row, number in enumerate(numbers) if number % 97 != 1]


def noid(names: Sequence[str]) -> list[int]:
    return [row for row, name in enumerate(names) if name[-1] != noid_character(name[:-1])]


def noid_character(name: str) -> str:
    """Return the check character of an ARK's name."""
    return _NOID_DIGITS[sum(place * _NOID_DIGITS.index(digit) for place, digit in enumerate(name, 1)) % 29]
