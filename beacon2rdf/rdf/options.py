"""The user's choices for RDF output."""

from dataclasses import dataclass

from ..model.errors import OptionError
from ..model.vocabulary import DESCRIPTION, LABEL
from ..uris.option_checks import require_iri, require_language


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
        require_language(self.lang)

    def tag(self, predicate: str) -> str:
        """Return the language tag for this predicate's texts. An ANNOTATION such as an extent has no language."""
        return f"@{self.lang}" if self.lang and predicate in (LABEL, DESCRIPTION) else ""
