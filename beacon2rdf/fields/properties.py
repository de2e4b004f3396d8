"""The one table of meta fields and their RDF properties, for both directions."""

import re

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
"""We write the first property. In other people's descriptions the rest are read too, in this order."""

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
GENERATED_DESCRIPTION = re.compile(rf"{GENERATED_TITLE.pattern}, published as a BEACON dump\.")
