"""The one table of meta fields and their RDF properties, for both directions."""

import re
import uuid

from ..model.vocabulary import term

PROPERTIES = {
    "NAME": ("dcterms:title", "dc:title", "rdfs:label"),
    "DESCRIPTION": ("dcterms:description",),
    "INSTITUTION": ("dcterms:publisher",),
    "CREATOR": ("dcterms:creator",),
    "CONTACT": ("dcat:contactPoint",),
    "HOMEPAGE": ("foaf:homepage", "dcat:landingPage"),
    "FEED": ("void:dataDump",),
    "LICENSE": ("dcterms:license",),
    "TIMESTAMP": ("dcterms:modified", "dcterms:issued"),
    "UPDATE": ("dcterms:accrualPeriodicity",),
    "SOURCESET": ("void:subjectsTarget",),
    "TARGETSET": ("void:objectsTarget",),
}
"""The properties of each field. We write the first; in other people's descriptions all are read, in this order."""

FREQUENCIES = {
    "always": term("freq:UPDATE_CONT"),
    "hourly": term("freq:HOURLY"),
    "daily": term("freq:DAILY"),
    "weekly": term("freq:WEEKLY"),
    "monthly": term("freq:MONTHLY"),
    "yearly": term("freq:ANNUAL"),
    "never": term("freq:NEVER"),
}
GENERATED_TITLE = re.compile(r"Links from \S+ to \S+")
"""What stands for a missing NAME in RDF and in stores that release 0.3 or an earlier one has written."""
GENERATED_DESCRIPTION = re.compile(r"Links(?: from \S+)?(?: to \S+)?, published as a BEACON dump\.")


def sibling(dump_iri: str, name: str) -> str:
    """The IRI of another node in a dump's description."""
    base, _, fragment = dump_iri.partition("#")
    iri = f"{base}#{name}" if fragment in ("", "dump") else f"{base}#{fragment}-{name}"
    # Jena refuses a urn:uuid with a fragment.
    return uuid.uuid5(uuid.NAMESPACE_URL, iri).urn if base.lower().startswith("urn:uuid:") else iri


def is_sibling(node: str, dump_iri: str) -> bool:
    """Whether the node is a set or an agent whose IRI we made up beside the dump's.

    A store may hold such IRIs with a fragment even for a dump that gets UUIDs.
    """
    names = ("sourceset", "targetset", "creator", "publisher")
    base, _, fragment = node.partition("#")
    has_fragment = base == dump_iri.partition("#")[0] and fragment.endswith(names)
    return has_fragment or any(node == sibling(dump_iri, name) for name in names)
