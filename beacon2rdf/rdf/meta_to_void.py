"""A dump's meta fields as VoID and DCAT. `docs/mapping.md` has the table."""

import uuid
from collections.abc import Iterator

from ..fields.agents import Agent, Contact
from ..fields.properties import FREQUENCIES, PROPERTIES, sibling
from ..fields.titles import hosts_of, title_of
from ..fields.uri_regex import space_to_regex
from ..fields.values import label_predicate, typed_value
from ..io.write_options import WriteOptions
from ..model.dump import DumpMetadata
from ..model.meta import is_template, relation_of, shapes_links
from ..model.syntaxes import SYNTAXES, Syntax
from ..model.vocabulary import TYPE, term
from ..uris.pattern import has_expression
from .annotations import Annotator
from .terms import Literal, Triple, integer

_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_MAPPED = {"FORMAT", "NAME", "CONTACT"}
_MAPPED_IF_UNDERSTOOD = {"TIMESTAMP", "UPDATE", "FEED", "HOMEPAGE", "LICENSE", "SOURCESET", "TARGETSET"}


def dump_iri(metadata: DumpMetadata, chosen: str | None = None) -> str:
    if chosen:
        return chosen
    meta = metadata.meta
    if url := metadata.url or typed_value(meta, "FEED"):
        return url.partition("#")[0] + "#dump"
    target = meta.get("TARGET") or meta.get("TARGETPREFIX", "")
    identity = [meta.get("PREFIX", ""), target, relation_of(meta), meta.get("NAME", ""), metadata.stem]
    return uuid.uuid5(uuid.NAMESPACE_URL, "\n".join(identity).encode(errors="replace").decode()).urn


def says(subject: str, predicate: str, value: str | Literal) -> Triple:
    return subject, term(predicate), value


def is_a(subject: str, *classes: str) -> list[Triple]:
    return [(subject, TYPE, term(name)) for name in classes]


def field_triples(subject: str, node: str, name: str, value: str) -> list[Triple]:
    """Say something for which there is no property."""
    said = [says(node, "schema:name", Literal(name)), says(node, "schema:value", Literal(value))]
    return [says(subject, "schema:additionalProperty", node), *is_a(node, "schema:PropertyValue"), *said]


def agent_triples(node: str, agent: Agent) -> Iterator[Triple]:
    yield from is_a(node, "foaf:Agent")
    # DCAT-AP demands a name of every agent. One without is called by its address.
    yield says(node, "foaf:name", Literal(agent.name or agent.address))
    if agent.mailbox:
        yield says(node, "foaf:mbox", agent.mailbox)


def licence_triples(subject: str, licence: str | None) -> list[Triple]:
    return [says(subject, "dcterms:license", licence), *is_a(licence, "dcterms:LicenseDocument")] if licence else []


def distribution_triples(dataset: str, node: str, url: str, syntax: Syntax, licence: str | None) -> Iterator[Triple]:
    media_type = _MEDIA_TYPES + syntax.media_type
    yield from (says(dataset, "dcat:distribution", node), *is_a(node, "dcat:Distribution"))
    yield from (says(node, "dcat:accessURL", url), says(node, "dcat:downloadURL", url))
    yield from (says(node, "dcat:mediaType", media_type), *is_a(media_type, "dcterms:MediaType"))
    yield from licence_triples(node, licence)


class VoidDescription:
    """The triples that describe one dump."""

    def __init__(self, metadata: DumpMetadata, options: WriteOptions) -> None:
        self.metadata = metadata
        self.iri = dump_iri(metadata, options.dump_iri)
        self.label_predicate = label_predicate(metadata.meta)
        self._meta = metadata.meta
        self._options = options
        self.title = options.title or title_of(metadata)
        self.annotator = Annotator(self.iri, metadata.meta) if options.annotate == "links" and options.labels else None
        self.licence = options.license or typed_value(self._meta, "LICENSE")
        self._sourceset = typed_value(self._meta, "SOURCESET") or self._node("sourceset")
        self._targetset = typed_value(self._meta, "TARGETSET") or self._node("targetset")

    def head(self) -> list[Triple]:
        """Return the triples that are known before the links are read."""
        parts = [self._dump(), self._sets(), self._agents(), self._contact(), self._publication(), self._other_fields()]
        return [triple for part in parts for triple in part]

    def tail(self) -> list[Triple]:
        """Return the triples that are known only once the links have been read."""
        metadata, links = self.metadata, integer(self.metadata.link_triples)
        other_relations = sorted(metadata.relations - {relation_of(self._meta)})
        return [
            *(says(self.iri, "void:linkPredicate", relation) for relation in other_relations),
            says(self.iri, "void:entities", links),
            says(self.iri, "hydra:totalItems", links),
            says(self.iri, "void:triples", integer(self.triples())),
            *(
                says(node, "void:uriRegexPattern", Literal(space_to_regex(space)))
                for node, space in ((self._sourceset, metadata.sources), (self._targetset, metadata.targets))
                if any(space.texts[1:])
            ),
        ]

    def triples(self) -> int:
        """Count the triples of the links that have passed."""
        return self.metadata.triples(self._options.labels, self._options.annotate)

    def _field(self, name: str, value: str | Literal) -> Triple:
        return says(self.iri, PROPERTIES[name][0], value)

    def _node(self, name: str) -> str:
        return sibling(self.iri, name)

    def _dump(self) -> Iterator[Triple]:
        meta = self._meta
        description = "" if is_template(meta.get("DESCRIPTION", "")) else meta.get("DESCRIPTION", "")
        yield from is_a(self.iri, "void:Linkset", "hydra:Collection", "dcat:Dataset")
        yield self._field("NAME", Literal(self.title))
        yield self._field("DESCRIPTION", Literal(description or self._plain_description()))
        yield self._field("SOURCESET", self._sourceset)
        yield self._field("TARGETSET", self._targetset)
        if not has_expression(relation_of(meta)):
            yield says(self.iri, "void:linkPredicate", relation_of(meta))

    def _plain_description(self) -> str:
        sources, targets = hosts_of(self.metadata)
        ends = (f" from {sources}" if sources else "") + (f" to {targets}" if targets else "")
        return f"Links{ends}, published as a BEACON dump."

    def _sets(self) -> Iterator[Triple]:
        for node, space in ((self._sourceset, self.metadata.sources), (self._targetset, self.metadata.targets)):
            yield from is_a(node, "void:Dataset")
            if space.texts[0]:
                yield says(node, "void:uriSpace", Literal(space.texts[0]))
        if "NAME" in self._meta:
            yield says(self._targetset, "dcterms:title", Literal(self._meta["NAME"]))

    def _agents(self) -> Iterator[Triple]:
        yield from self._agent("INSTITUTION", "publisher", [self.iri, self._targetset])
        yield from self._agent("CREATOR", "creator", [self.iri])

    def _agent(self, field: str, role: str, subjects: list[str]) -> Iterator[Triple]:
        if field not in self._meta:
            return
        agent = Agent.parse(self._meta[field])
        node = agent.url or self._node(role)
        yield from (says(subject, PROPERTIES[field][0], node) for subject in subjects)
        yield from agent_triples(node, agent)

    def _contact(self) -> Iterator[Triple]:
        if "CONTACT" not in self._meta:
            return
        contact, node = Contact.parse(self._meta["CONTACT"]), self._node("contact")
        yield from (self._field("CONTACT", node), *is_a(node, "vcard:Kind"))
        if contact.name:
            yield says(node, "vcard:fn", Literal(contact.name))
        yield from (says(node, "vcard:hasEmail", mailbox) for mailbox in contact.mailboxes)
        yield from (says(node, "vcard:hasURL", url) for url in contact.urls)

    def _publication(self) -> Iterator[Triple]:
        meta, dump = self._meta, self.iri
        if page := typed_value(meta, "HOMEPAGE"):
            yield from (self._field("HOMEPAGE", page), says(dump, "dcat:landingPage", page))
            yield from is_a(page, "foaf:Document")
        if feed := typed_value(meta, "FEED"):
            syntax = SYNTAXES["beacon-xml" if self.metadata.is_xml else "beacon"]
            yield self._field("FEED", feed)
            yield from distribution_triples(dump, self._node("distribution"), feed, syntax, self.licence)
        if time := typed_value(meta, "TIMESTAMP"):
            yield self._field("TIMESTAMP", Literal(time, term("xsd:dateTime" if "T" in time else "xsd:date")))
        if period := typed_value(meta, "UPDATE"):
            yield from (self._field("UPDATE", FREQUENCIES[period]), *is_a(FREQUENCIES[period], "dcterms:Frequency"))
            if period not in ("always", "never"):
                yield says(dump, "rssynd:updatePeriod", Literal(period))
        yield from licence_triples(dump, self.licence)

    def _other_fields(self) -> Iterator[Triple]:
        """Yield the fields that no other triple gives back, as name and value."""
        for name, value in self._meta.items():
            if not self._is_mapped(name, value):
                yield from field_triples(self.iri, self._node(f"field-{name}"), name, value)

    def _is_mapped(self, name: str, value: str) -> bool:
        if name in ("CREATOR", "INSTITUTION"):
            # A reader takes an address that an agent shares with the contact for the contact's alone.
            return Agent.parse(value).mailbox not in Contact.parse(self._meta.get("CONTACT", "")).mailboxes
        if name == "DESCRIPTION":
            return not is_template(value)
        if name in _MAPPED_IF_UNDERSTOOD:
            return bool(typed_value(self._meta, name))
        return name in _MAPPED or shapes_links(name, value)
