"""What has become of identifiers that an authority has merged or deleted."""

from dataclasses import dataclass, field
from typing import Any

from .findings import Findings

DELETED, IN_A_CIRCLE, AMBIGUOUS = "(deleted)", "(circle)", "(ambiguous)"
NO_SUCCESSOR = (DELETED, IN_A_CIRCLE, AMBIGUOUS)
WHOLE_URIS = ""


@dataclass(frozen=True, eq=False)
class Redirects:
    """The content of all redirect files, with each chain followed to its end."""

    by_authority: dict[str, dict[str, str]] = field(repr=False)
    """For each authority's prefix, or `WHOLE_URIS`, each old identifier's successor or one of `NO_SUCCESSOR`."""
    digest: str
    """Changes whenever the files do."""
    findings: Findings
    sieves: dict[str, Any] = field(default_factory=dict, repr=False)
    """For the authorities with many redirects, a quick test that is made on first use."""
