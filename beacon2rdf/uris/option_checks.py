"""Options whose value is an IRI or a language tag."""

import re

import pyoxigraph

from ..model.errors import OptionError
from ..model.text import quoted
from .encoding import is_valid


def require_iri(option: str, value: str | None) -> None:
    if value is not None and not is_valid(value):
        raise OptionError(f"{option} {quoted(value)} is not an absolute IRI such as https://example.org/name")


def require_language(tag: str | None) -> None:
    if tag is not None and not is_language_tag(tag):
        raise OptionError(f"--lang {quoted(tag)} is not a language tag such as de or en-GB")


def is_language_tag(tag: str) -> bool:
    try:
        pyoxigraph.Literal("", language=tag)
    except ValueError:
        return False
    return re.fullmatch(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*", tag) is not None
