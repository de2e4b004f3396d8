"""Meta fields from a VoID or DCAT description, ours or anyone's."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from ...fields.agents import Agent, Contact
from ...fields.properties import FREQUENCIES, GENERATED_DESCRIPTION, GENERATED_TITLE, PROPERTIES, is_sibling
from ...fields.titles import titles_in
from ...fields.uri_regex import regex_to_texts
from ...model.meta import FIELD_NAME, LINK_FIELDS, UPDATE_PERIODS
from ...model.vocabulary import TYPE, term
from ...uris.encoding import as_url
from ..terms import BLANK
from .triples import TriplesByPredicate

LINKSET = term("void:Linkset")
DATASETS = (term("void:Dataset"), term("dcat:Dataset"))

_SETS = (*PROPERTIES["SOURCESET"], *PROPERTIES["TARGETSET"])
_PARTS = ("dcat:distribution", "dcat:contactPoint", "schema:additionalProperty")
_MENTIONED = ("dcterms:publisher", "dcterms:creator", "foaf:homepage", "dcat:landingPage", "void:target", *_SETS)
_CLASSIFIED = ("dcterms:license", "dcterms:accrualPeriodicity", "dcat:mediaType")
"""The properties whose objects DCAT-AP wants a type of."""
_SAID_OF_MENTIONED = [TYPE, term("foaf:mbox"), term("foaf:name"), term("dcterms:title")]
_OTHERS_READ = """
    void:linkPredicate void:uriSpace void:uriRegexPattern void:entities void:triples hydra:totalItems
    dcat:downloadURL dcat:accessURL rssynd:updatePeriod schema:name schema:value foaf:name foaf:mbox skos:prefLabel
    vcard:hasEmail vcard:hasURL vcard:fn vcard:organization-name rdf:type
"""
DESCRIBING_PREDICATES = frozenset(
    map(term, chain(*PROPERTIES.values(), _PARTS, _MENTIONED, _CLASSIFIED, _OTHERS_READ.split()))
)
_PERIODS = {
    **{iri: period for period, iri in FREQUENCIES.items()},
    **{f"http://purl.org/cld/freq/{name}": name for name in ("daily", "weekly", "monthly")},
    "http://purl.org/cld/freq/annual": "yearly",
    "http://purl.org/cld/freq/continuous": "always",
    term("freq:CONT"): "always",
}


class DescribedDatasets:
    """The datasets described among some triples."""

    def __init__(self, triples: TriplesByPredicate) -> None:
        self.linksets = sorted(triples.subjects(TYPE, [LINKSET]) | triples.subjects(term("void:linkPredicate")))
        self._datasets = self.linksets or sorted(triples.subjects(TYPE, DATASETS))
        # In a catalogue of many datasets, they are the data and not its description.
        owners = self._datasets if self.linksets or len(self._datasets) == 1 else []
        self._nodes: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        self._literals: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        self._read(triples, set(owners), map(term, (*_PARTS, *_MENTIONED)))
        self._sets = {node for linkset in self.linksets for name in _SETS for node in self._linked(linkset, name)}
        self._own = {*owners, *(node for owner in owners for name in _PARTS for node in self._linked(owner, name))}
        self._mentioned = {node for owner in owners for name in _MENTIONED for node in self._linked(owner, name)}
        self._read(triples, self._own | self._mentioned, DESCRIBING_PREDICATES)
        self._mentioned |= {node for own in self._own for name in _CLASSIFIED for node in self._linked(own, name)}

    def _read(self, triples: TriplesByPredicate, subjects: set[str], predicates: Iterable[str]) -> None:
        for subject, predicate, value, language in triples.about(subjects, predicates):
            (self._nodes if language is None else self._literals)[subject, predicate].add(value)

    @property
    def unfinished(self) -> list[str]:
        """The datasets whose description is ours and lacks the count, which we write after the last link."""
        collections = (node for node in self._datasets if term("hydra:Collection") in self._linked(node, "rdf:type"))
        return [node for node in collections if self.stated_links(node) is None]

    def stated_links(self, linkset: str) -> int | None:
        count = self._first(linkset, "hydra:totalItems", "void:entities", "void:triples")
        return int(count) if re.fullmatch("[0-9]{1,15}", count) else None

    def subjects_describing(self, predicate: str) -> set[str]:
        """The subjects whose triples with this predicate belong to a description, and so are no links."""
        is_about_sets = predicate == term("dcterms:publisher") or predicate.startswith(term("void:"))
        if predicate in _SAID_OF_MENTIONED:
            return self._own | self._mentioned
        return self._own | self._sets if is_about_sets else self._own

    def predicates(self, linkset: str) -> list[str]:
        return self._linked(linkset, "void:linkPredicate")

    def dataset_of(self, relations: list[str]) -> str | None:
        """The one dataset that the links with these predicates belong to."""
        fitting = [node for node in self._datasets if set(relations) <= set(self.predicates(node) or relations)]
        return fitting[0] if len(fitting) == 1 else None

    def spaces(self, dataset: str) -> list[tuple[str, ...] | None]:
        """Return the text around the identifier, for sources and for targets."""
        spaces: list[tuple[str, ...] | None] = []
        for name in _SETS:
            node = self._first(dataset, name)
            start = self._first(node, "void:uriSpace")
            spaces.append(regex_to_texts(self._first(node, "void:uriRegexPattern")) or ((start, "") if start else None))
        return spaces

    def fields(self, dataset: str) -> dict[str, str]:
        fields = {name: value for name, value in self._read_fields(dataset) if value}
        name = self._name(dataset, fields)
        return {"NAME": name, **fields} if name else fields

    def _read_fields(self, dataset: str) -> Iterator[tuple[str, str]]:
        def value_of(field: str) -> str:
            return self._first(dataset, *PROPERTIES[field])

        distribution, description = self._first(dataset, "dcat:distribution"), value_of("DESCRIPTION")
        yield "DESCRIPTION", "" if GENERATED_DESCRIPTION.fullmatch(description) else description
        yield "INSTITUTION", self._agent(dataset, PROPERTIES["INSTITUTION"][0])
        yield "CREATOR", self._agent(dataset, PROPERTIES["CREATOR"][0])
        yield "CONTACT", self._contact(dataset)
        yield "HOMEPAGE", value_of("HOMEPAGE")
        yield "FEED", value_of("FEED") or self._first(distribution, "dcat:downloadURL", "dcat:accessURL")
        yield "LICENSE", value_of("LICENSE") or self._first(distribution, "dcterms:license")
        yield "TIMESTAMP", value_of("TIMESTAMP")
        period = _PERIODS.get(value_of("UPDATE")) or self._first(dataset, "rssynd:updatePeriod")
        yield "UPDATE", period if period in UPDATE_PERIODS else ""
        for field in ("SOURCESET", "TARGETSET"):
            yield field, value_of(field) if _is_public(value_of(field), dataset) else ""
        for node in self._linked(dataset, "schema:additionalProperty"):
            name = self._first(node, "schema:name").upper()
            if re.fullmatch(FIELD_NAME, name) and name not in ("FORMAT", *LINK_FIELDS):
                yield name, self._first(node, "schema:value")

    def _name(self, dataset: str, fields: Mapping[str, str]) -> str:
        """Return the title, unless we made it up. A real NAME stands on the set of targets too."""
        title = self._first(dataset, *PROPERTIES["NAME"])
        is_ours = term("hydra:Collection") in self._linked(dataset, "rdf:type")

        def is_title(name: str) -> bool:
            # In a catalogue, namesakes have an addition.
            return title == name or (is_ours and title.startswith(name + " ("))

        if names := list(filter(is_title, self._values(self._first(dataset, "void:objectsTarget"), "dcterms:title"))):
            return max(names, key=len)
        has_no_description = GENERATED_DESCRIPTION.fullmatch(self._first(dataset, "dcterms:description"))
        is_made_up = is_ours and (has_no_description or any(map(is_title, titles_in(fields))))
        return "" if is_made_up or GENERATED_TITLE.fullmatch(title) else title

    def _agent(self, dataset: str, role: str) -> str:
        nodes = self._linked(dataset, role)
        if not nodes:
            return self._first(dataset, role)
        name = self._first(nodes[0], "foaf:name", "rdfs:label", "schema:name", "skos:prefLabel")
        # Stores of format 1 may give the creator the contact's address too.
        of_contact = self._values(self._first(dataset, *PROPERTIES["CONTACT"]), "vcard:hasEmail")
        mailbox = next((mailbox for mailbox in self._linked(nodes[0], "foaf:mbox") if mailbox not in of_contact), None)
        agent = Agent(name, as_url(nodes[0]) if _is_public(nodes[0], dataset) else None, mailbox)
        is_called_by_address = name == agent.address or f"mailto:{name}" in of_contact
        return str(agent._replace(name="") if is_called_by_address else agent)

    def _contact(self, dataset: str) -> str:
        if node := self._first(dataset, *PROPERTIES["CONTACT"]):
            mailboxes, urls = (self._values(node, name) for name in ("vcard:hasEmail", "vcard:hasURL"))
            return str(Contact(self._first(node, "vcard:fn", "vcard:organization-name"), mailboxes, urls))
        return ""

    def _linked(self, subject: str, predicate: str) -> list[str]:
        return sorted(self._nodes.get((subject, term(predicate)), ()))

    def _values(self, subject: str, predicate: str) -> list[str]:
        return self._linked(subject, predicate) + sorted(self._literals.get((subject, term(predicate)), ()))

    def _first(self, subject: str, *predicates: str) -> str:
        values = (value for name in predicates if subject for value in self._values(subject, name))
        return next(values, "")


def _is_public(node: str, dataset: str) -> bool:
    """Whether the node has an IRI of its own, and not one that we made up beside the dump's."""
    return not (node.startswith(BLANK) or is_sibling(node, dataset))
