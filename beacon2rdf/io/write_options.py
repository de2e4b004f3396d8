"""The user's choices for what is written."""

import re
from dataclasses import dataclass

from ..model.errors import OptionError
from ..model.vocabulary import DESCRIPTION, LABEL
from ..uris.option_checks import require_iri, require_language


@dataclass(frozen=True, kw_only=True)
class WriteOptions:
    """Which parts of a dump are written, and what is added to them. Every writer gets these."""

    only: str | None = None
    labels: bool = True
    lang: str | None = None
    dump_iri: str | None = None
    license: str | None = None
    property: str | None = None
    """Wikidata's property."""
    annotate: str | None = None
    title: str | None = None
    """The dump's title in a catalogue, where it has to differ from the others."""

    def __post_init__(self) -> None:
        if self.only not in (None, "links", "metadata"):
            raise OptionError("--only takes links or metadata")
        if self.annotate not in (None, "targets", "links"):
            raise OptionError("--annotate takes targets or links")
        require_iri("--dump-iri", self.dump_iri)
        require_iri("--license", self.license)
        require_language(self.lang)
        if self.property is not None and not re.fullmatch(r"P[1-9][0-9]*", self.property):
            raise OptionError("--property must be a property of Wikidata, such as P1234")

    def tag(self, predicate: str) -> str:
        """Return the language tag for this predicate's texts. An ANNOTATION such as an extent has no language."""
        return f"@{self.lang}" if self.lang and predicate in (LABEL, DESCRIPTION) else ""
