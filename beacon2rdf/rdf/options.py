"""The user's choices for RDF output."""

import re
from dataclasses import dataclass

import pyoxigraph

from ..model.errors import OptionError
from ..model.text import quoted
from ..model.vocabulary import DESCRIPTION, LABEL
from ..uris.encoding import is_valid


@dataclass(frozen=True)
class RdfOptions:
    """Which triples are written, and what is added to them."""

    only: str | None = None
    labels: bool = True
    lang: str | None = None
    dump_iri: str | None = None
    license: str | None = None

    def __post_init__(self) -> None:
        if self.only not in (None, "links", "metadata"):
            raise OptionError("--only takes links or metadata")
        require_iri("--dump-iri", self.dump_iri)
        require_iri("--license", self.license)
        if self.lang is not None and not _is_language_tag(self.lang):
            raise OptionError(f"--lang {quoted(self.lang)} is not a language tag such as de or en-GB")

    def tag(self, predicate: str) -> str:
        """What follows the closing quote. An ANNOTATION such as an extent is not language."""
        return f"@{self.lang}" if self.lang and predicate in (LABEL, DESCRIPTION) else ""


def require_iri(option: str, value: str | None) -> None:
    if value is not None and not is_valid(value):
        raise OptionError(f"{option} {quoted(value)} is not an absolute IRI such as https://example.org/name")


def _is_language_tag(tag: str) -> bool:
    try:
        pyoxigraph.Literal("", language=tag)
    except ValueError:
        return False
    return re.fullmatch(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*", tag) is not None
