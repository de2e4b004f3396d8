"""The catalogue graph: all that a store's harvests know. `docs/harvested-stores.md` describes the format.

A graph is marked as changing before it is touched, and the mark goes when its record has been written. So whenever a
run is killed, the catalogue lists every graph of ours, and has no record that could pass for current and is not.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...fields.properties import sibling
from ...io.settings_files import SHORT_NAME
from ...io.write_options import WriteOptions
from ...model.catalogue import CatalogueSettings, Listing
from ...model.dump import DumpMetadata
from ...model.errors import AccessError
from ...model.vocabulary import term
from ...origins.terms import Term, term_text
from ...rdf.catalogue import CatalogueEntry, catalogue_triples
from ...rdf.meta_to_void import VoidDescription, field_triples, is_a, says
from ...rdf.ntriples import NTriples
from ...rdf.terms import Literal, Triple, escape
from ...stores.interfaces import Loadable, Queryable, Scope
from ..index.schema import json_to_metadata
from .destination import HeldSource
from .downloading import SourceVersion

FORMAT_VERSION = 1

_FORMAT, _CHANGING, _CHECKSUM = "beacon2rdf-format", "changing", "checksum"
_VALUE = term("schema:value")


class GraphRecord(NamedTuple):
    """What one graph was made from, and what it came to. All is text, which every store gives back as it was."""

    changed: str
    checksum: str
    etag: str
    last_modified: str
    options: str
    links: str
    triples: str
    findings: str
    title: str
    annotate: str
    listing: str
    profile: str

    @property
    def held(self) -> HeldSource:
        version = SourceVersion(self.options, self.checksum, self.etag or None, self.last_modified or None)
        return HeldSource(int(self.links), int(self.findings), version)

    @property
    def metadata(self) -> DumpMetadata:
        return json_to_metadata(self.profile)


class CatalogueGraph:
    """The graph that is named `base`."""

    def __init__(self, reader: Queryable, writer: Loadable, settings: CatalogueSettings, force: bool) -> None:
        self._reader, self._writer, self._settings = reader, writer, settings
        self.iri = settings.base
        self._read()
        version = self._first_value(sibling(self.iri, _FORMAT))
        if version and version != str(FORMAT_VERSION):
            message = (
                f"the catalogue {self.iri} has format {version[:20]}, which is newer than this program; upgrade it"
            )
            raise AccessError(message, file=reader.name)
        if self._stored and not version and not force:
            message = (
                f"the graph {self.iri} holds data that is no catalogue of ours; choose another base, or use --force"
            )
            raise AccessError(message, file=reader.name)
        if self._stored and not version:
            writer.drop(self.iri)
            self._read()
        self.changing = set(self._values[sibling(self.iri, _CHANGING)])
        """The sources whose graphs may be anything between their old and their new state."""
        self.records = dict(self._read_records())

    def graph_of(self, name: str) -> str:
        return self.iri + name

    def mark_as_changing(self, name: str) -> None:
        if name not in self.changing:
            self._writer.add(self.iri, _lines([*self._version(), *self._marks([name])]))
            self.changing.add(name)

    def save(self, settled: Iterable[str] = ()) -> None:
        """Write the records, and then take off the marks of the `settled` sources. A current graph gets no write."""
        marked, self.changing = self.changing, self.changing.difference(settled)
        content = self._content()
        checksum = hashlib.sha256(b"".join(_lines(content))).hexdigest()
        content += field_triples(self.iri, sibling(self.iri, _CHECKSUM), _CHECKSUM, checksum)
        wanted = _lines([*content, *self._marks(self.changing)])
        is_current = self._values[sibling(self.iri, _CHECKSUM)] == [checksum] and len(self._stored) == len(wanted)
        if is_current and marked == self.changing:
            return
        self._read()
        marks = _lines(self._marks(marked - self.changing))
        self._writer.rewrite(self.iri, self._stored, wanted, marks)
        self._read()
        if len(self._stored) != len(wanted):
            cause = f"the catalogue {self.iri} holds {len(self._stored)} triples after writing, not {len(wanted)}"
            raise AccessError(f"{cause}; check the URLs and harvest again", file=self._reader.name)

    def _read(self) -> None:
        scope = Scope(self._reader, self.iri)
        rows = list(scope.select("?s ?p ?o", scope.around("?s ?p ?o")).rows)
        self._stored = list(dict.fromkeys(f"{' '.join(map(_spelt, row))} .\n".encode() for row in rows))
        self._values: defaultdict[str, list[str]] = defaultdict(list)
        for subject, predicate, value in rows:
            if term_text(predicate) == _VALUE:
                self._values[term_text(subject)].append(term_text(value))

    def _first_value(self, node: str) -> str:
        return min(self._values.get(node, ()), default="")

    def _read_records(self) -> Iterator[tuple[str, GraphRecord]]:
        ending = "#record-checksum"
        for node in [node for node in self._values if node.startswith(self.iri) and node.endswith(ending)]:
            name = node.removeprefix(self.iri).removesuffix(ending)
            record = GraphRecord(*(self._first_value(self._field_node(name, field)) for field in GraphRecord._fields))
            if _is_whole(record):
                yield name, record
            elif SHORT_NAME.fullmatch(name):
                self.changing.add(name)

    def _field_node(self, name: str, field: str) -> str:
        return sibling(self.graph_of(name), f"record-{field.replace('_', '-')}")

    def _version(self) -> list[Triple]:
        return field_triples(self.iri, sibling(self.iri, _FORMAT), _FORMAT, str(FORMAT_VERSION))

    def _marks(self, names: Iterable[str]) -> list[Triple]:
        return [says(sibling(self.iri, _CHANGING), "schema:value", Literal(name)) for name in sorted(names)]

    def _content(self) -> list[Triple]:
        records = sorted(self.records.items())
        triples = self._version() + catalogue_triples(
            self.iri, self._settings, (self._entry(*pair) for pair in records)
        )
        for name, record in records:
            node = sibling(self.graph_of(name), "record")
            triples += [says(self.iri, "dcat:record", node), *is_a(node, "dcat:CatalogRecord")]
            triples.append(says(node, "foaf:primaryTopic", self.graph_of(name)))
            triples.append(says(node, "dcterms:modified", Literal(record.changed, term("xsd:dateTime"))))
            for field, value in record._asdict().items():
                if value:
                    triples += field_triples(node, self._field_node(name, field), field.replace("_", "-"), value)
        return triples

    def _entry(self, name: str, record: GraphRecord) -> CatalogueEntry:
        listing = Listing(**json.loads(record.listing))
        options = WriteOptions(
            dump_iri=self.graph_of(name), title=record.title, license=listing.license, annotate=record.annotate
        )
        return CatalogueEntry(name, VoidDescription(record.metadata, options), listing)


def _is_whole(record: GraphRecord) -> bool:
    """Whether a record has all that it needs. One that a killed run was writing may not."""
    return all(value or field in ("etag", "last_modified") for field, value in record._asdict().items())


def _lines(triples: Iterable[Triple]) -> list[bytes]:
    return NTriples(WriteOptions()).triples(dict.fromkeys(triples)).encode().splitlines(keepends=True)


def _spelt(node: Term | None) -> str:
    """Return a stored term as `_lines` would write it."""
    assert node
    if node.kind != "literal":
        return f"<{node.value}>" if node.kind == "uri" else "[]"
    text = escape(node.value).replace("\n", "\\n").replace("\r", "\\r")
    return f'"{text}"' + (f"@{node.language}" if node.language else f"^^<{node.datatype}>" if node.datatype else "")
