"""void:uriRegexPattern, written in the syntax that XML Schema, SPARQL and Python share, and read back."""

import re

from ..model.dump import UriSpace

_SPECIAL = re.compile(r"[\\.?*+(){}\[\]|^$]")
_IDENTIFIER = "(.+)"
_OURS = re.compile(r"\^((?:\\.|[^\\.?*+(){}\[\]|^$]|\(\.\+\))*)\$")


def space_to_regex(space: UriSpace) -> str:
    """Return an expression for every URI written: those that fit the pattern, and those that stood as full URLs."""
    fitting = "^" + _IDENTIFIER.join(map(_escape, space.texts)) + "$"
    return "|".join([fitting, *(f"^{_escape(origin) or '.'}" for origin in sorted(space.strays))])


def regex_to_texts(regex: str) -> tuple[str, ...] | None:
    """The texts around the identifier, if the expression is of the simple kind that we write."""
    match = _OURS.match(regex)
    if not match or _IDENTIFIER not in match[1]:
        return None
    return tuple(re.sub(r"\\(.)", r"\1", text) for text in match[1].split(_IDENTIFIER))


def _escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)
