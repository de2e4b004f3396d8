"""From a graph to the door."""

from ...fields.values import label_predicate
from ...model.meta import without_templates
from ..request import Request
from ..rows import LinkRows
from .linkset import Linkset
from .triples import TriplesByPredicate

# What a description says of its own links, and is not true of others made from them.
_OF_THE_LINKS = ("FEED", "MESSAGE", "ANNOTATION", "SOURCESET", "TARGETSET")


def triples_to_rows(triples: TriplesByPredicate, request: Request) -> LinkRows:
    linkset = Linkset(triples, request.relation, request.given.get("RELATION"), request.findings)
    fields, spaces = linkset.fields, linkset.spaces
    rows = linkset.rows(label_predicate({**fields, **request.given}) if request.wants_texts else None, request.invert)
    if request.invert or request.count:
        fields = {name: value for name, value in without_templates(fields).items() if name not in _OF_THE_LINKS}
    if len(linkset.relations) == 1 and not request.count:
        fields["RELATION"] = linkset.relations[0]
    return LinkRows(rows, fields, spaces[::-1] if request.invert else spaces, reports_duplicates=False)
