"""--via: giving links the sources of another authority, by a join with a concordance. Neither need fit in memory."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import Any, NamedTuple

from ...bulk.column_table import Columns, ColumnTable
from ...bulk.partitions import partitioned, partitions_for
from ...bulk.spool import Spool
from ...model.columns import column_if_filled, picked
from ...model.dump import Dump, DumpMetadata, UriSpace, metadata_of, take_batches
from ...model.findings import Findings
from ...model.links import Batch, Uris
from ...model.meta import Meta, relation_of
from ...model.text import plural, printable
from ...model.vocabulary import LABEL
from ...uris.authorities import AUTHORITIES
from ...uris.encoding import encode_reserved
from ...uris.identifier_columns import identifiers_in
from ...uris.relations import DENYING_IDENTITY

_START_OF_KEY = re.compile(r".*[/#=:]")
_KEYS_SAMPLED = 16
_LEAST_BATCH = 2048


class _ConcordanceEnd(NamedTuple):
    """One end of a concordance's links: its attribute in a batch, and the fields that describe it."""

    column: str
    pattern_field: str
    dataset_field: str


_SOURCES, _TARGETS = (
    _ConcordanceEnd("sources", "PREFIX", "SOURCESET"),
    _ConcordanceEnd("targets", "TARGET", "TARGETSET"),
)


def via_concordance(
    batches: Iterable[Batch], metadata: DumpMetadata, concordance: Dump, findings: Findings, stack: ExitStack
) -> Iterator[Batch]:
    """Read both to their end, describe the new sources in the metadata, and return the new links."""
    join = _Join(stack.enter_context(Spool()), metadata)
    for batch in filter(len, batches):
        join.add_links(batch)
    pairs: Spool[Batch] = stack.enter_context(Spool())
    spaces = {_SOURCES: Counter[str](), _TARGETS: Counter[str]()}
    for batch in take_batches(concordance):
        _require_identity(batch, concordance.findings)
        pairs.append(batch)
        for end, counts in spaces.items():
            counts.update(_spaces_in(getattr(batch, end.column)))
    fit = {end: sum(counts[space] for space in join.spaces) for end, counts in spaces.items()}
    matched, other = (_TARGETS, _SOURCES) if fit[_TARGETS] > fit[_SOURCES] else (_SOURCES, _TARGETS)
    for batch in pairs:
        join.partners.append(_keys(getattr(batch, matched.column)), getattr(batch, other.column).full())

    name, earlier_notes = concordance.findings.file, metadata.notes
    ends = " to ".join(_space_of(metadata_of(concordance), end) for end in (_SOURCES, _TARGETS))
    mismatch = f"no source is in the concordance: they are under {join.first_space}, and {name} leads from {ends}"
    _describe(metadata, metadata_of(concordance), other)
    metadata.notes = lambda: [*earlier_notes(), *join.notes(name)]
    return join.batches(findings, f"{mismatch}; give one that has these sources at one end")


def _require_identity(batch: Batch, findings: Findings) -> None:
    relations = {batch.relations} if isinstance(batch.relations, str) else set(batch.relations)
    if denying := sorted(relations & DENYING_IDENTITY):
        message = f"the relation {denying[0]} says that two things are not the same; give --via a dump of equal things"
        raise findings.refusal("bad-relation", message)


class _Join:
    """The links and the concordance, each with a key for the identifier in any spelling."""

    def __init__(self, spool: Spool[Any], metadata: DumpMetadata) -> None:
        self._spool, self._metadata = spool, metadata
        self._links, self.partners = ColumnTable(spool), ColumnTable(spool)
        self.spaces: set[str] = set()
        self.first_space = ""
        self._relation, self._label_predicate = relation_of(metadata.meta), LABEL
        self._left_out = 0

    def add_links(self, batch: Batch) -> None:
        self.first_space = self.first_space or _start_of(batch.sources.at(0))
        self.spaces.update(_spaces_in(batch.sources))
        self._label_predicate = batch.label_predicate
        empty = [""] * len(batch)
        relations = empty if batch.relations == self._relation else batch.relation_column()
        self._links.append(
            _keys(batch.sources), relations, batch.targets.full(), *(own or empty for own in batch.texts())
        )

    def batches(self, findings: Findings, mismatch: str) -> Iterator[Batch]:
        count = partitions_for([self.partners])
        parts = (partitioned(table, self._spool, count) for table in (self._links, self.partners))
        for links, partners in zip(*parts, strict=True):
            by_key: dict[str, list[str]] = {}
            for keys, uris in partners:
                for key, uri in zip(keys, uris, strict=True):
                    by_key.setdefault(key, []).append(uri)
            for columns in links:
                yield from self._joined(columns, by_key)
        if self._left_out == self._links.rows > 0:
            raise findings.refusal("no-usable-links", mismatch)

    def notes(self, concordance: str) -> list[str]:
        left_out = f"left out: {plural(self._left_out, 'link')} whose source is not in {printable(concordance)}"
        return [left_out] if self._left_out else []

    def _joined(self, columns: Columns, by_key: dict[str, list[str]]) -> Iterator[Batch]:
        partners = list(map(by_key.get, columns[0]))
        self._left_out += partners.count(None)
        pairs = ((row, uri) for row, uris in enumerate(partners) if uris for uri in uris)
        # One source may have any number of partners.
        while some := list(islice(pairs, max(2 * len(partners), _LEAST_BATCH))):
            rows, sources = zip(*some, strict=True)
            relations, targets, *texts = (picked(column, rows) for column in columns[1:])
            labels, hits, descriptions = map(column_if_filled, texts)
            yield Batch(
                _framed(list(sources), self._metadata.sources),
                [name or self._relation for name in relations] if any(relations) else self._relation,
                _framed(targets, self._metadata.targets),
                labels,
                hits,
                descriptions,
                self._label_predicate,
            )


def _keys(uris: Uris) -> list[str]:
    """Return keys that are equal for all spellings of an identifier, and for http and https."""
    keys = [""] * len(uris.values)
    for authority in AUTHORITIES:
        if identifiers := identifiers_in(uris, authority, on_mirrors=True):
            start = authority.prefix + ":"
            keys = [start + own if own else key for own, key in zip(identifiers, keys, strict=True)]
            if all(keys):
                return keys
    encoded = (uri if uri.isascii() else encode_reserved(uri) for uri in uris.full())
    return [key or re.sub("^https:", "http:", uri) for key, uri in zip(keys, encoded, strict=True)]


def _spaces_in(uris: Uris) -> set[str]:
    """Return the starts of some keys, and their hosts, which tell what a column is about."""
    keys = _keys(uris._replace(values=uris.values[:: len(uris.values) // _KEYS_SAMPLED + 1]))
    hosts = {key.split("/")[2] for key in keys if key.startswith("http://")}
    return {*map(_start_of, keys[:2] if hosts else keys), *hosts}


def _start_of(uri: str) -> str:
    start = _START_OF_KEY.match(uri)
    return start[0] if start else uri


def _space_of(concordance: DumpMetadata, end: _ConcordanceEnd) -> str:
    examples = (link.source if end is _SOURCES else link.target for link in concordance.sample)
    return _start_of(next(examples, "nothing"))


def _framed(uris: list[str], space: UriSpace) -> Uris:
    """Return the column with the pattern's text held apart, if all have it."""
    tokens = Uris(uris).between(*space.texts) if len(space.texts) == 2 and any(space.texts) else None
    return Uris(tokens, *space.texts) if tokens else Uris(uris)


def _describe(metadata: DumpMetadata, concordance: DumpMetadata, end: _ConcordanceEnd) -> None:
    """Give the dump the PREFIX and SOURCESET of its new sources."""
    fields = {"PREFIX": end.pattern_field, "SOURCESET": end.dataset_field}
    metadata.meta = Meta({**metadata.meta, **{own: concordance.meta.get(name, "") for own, name in fields.items()}})
    metadata.sources = UriSpace(getattr(concordance, end.column).texts)
    metadata.given -= {"PREFIX"}
