"""What the inputs hold, once they have been read to their end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..model.errors import OptionError
from .graphs.triples import TriplesByPredicate
from .graphs.triples_to_rows import triples_to_rows
from .records.record_set import RecordSet
from .records.records_to_rows import records_to_rows
from .records.roles.told import require_source
from .request import Request
from .rows import LinkRows, together

if TYPE_CHECKING:
    from .catalogues.catalogue import Catalogue


@dataclass(frozen=True)
class Contents:
    """All triples as one graph, and the records of each kind."""

    graph: TriplesByPredicate | None = None
    record_sets: Sequence[RecordSet] = ()
    prefixes: Mapping[str, list[str]] = field(default_factory=dict)
    """What a store that gave the records declares the prefixes of --relation as."""
    catalogue: "Catalogue | None" = None
    """The records of a catalogue, which comes without other data."""


def assign_roles(contents: Contents, request: Request) -> LinkRows:
    """Settle which predicates and fields are sources, targets and texts, and return their values as rows."""
    if request.types and (contents.catalogue or contents.record_sets):
        raise OptionError("--type selects among RDF; for records, select with --where")
    if contents.catalogue:
        from .catalogues.catalogue_to_rows import catalogue_to_rows

        return catalogue_to_rows(contents.catalogue, request)
    require_source(request.columns)
    parts = [triples_to_rows(contents.graph, request)] if contents.graph else []
    parts += [records_to_rows(records, request, contents.prefixes) for records in contents.record_sets]
    if not parts:
        message = "there is no RDF, TEI, JSON or table here, nor a catalogue; check the path, or give --records for XML"
        raise request.findings.refusal("no-usable-links", message)
    return together(parts)
