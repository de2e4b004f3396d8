"""Rows to links: a value may be a full URI or a bare identifier."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from urllib.parse import unquote

from ..model import gnd
from ..model.authorities import GND, identify
from ..model.dump import SAMPLE_SIZE, chunked
from ..model.ends import End
from ..model.errors import DumpError
from ..model.findings import Findings, Report
from ..model.links import COUNT, Batch, Uris, text_column
from ..model.options import Reading
from ..model.pattern import Pattern
from ..model.statements import BLANK, Row
from ..model.text import normalize, quoted
from ..model.uris import encode_reserved, is_http

_ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|info|tag|mailto):", re.IGNORECASE)
_COUNTS = re.compile(rf"(?:(?:{COUNT})?\n)*+")


class _Side:
    def __init__(self, field: str, written: str, reading: Reading, findings: Findings) -> None:
        try:
            self.pattern = Pattern.parse(normalize(written), field, findings.at(None))
        except DumpError as error:
            raise findings.refusal(error.code, error.message) from None
        self.bare = End(self.pattern, field, reading.canonical, reading.iri)
        self.full = End(field=field, canonical=reading.canonical, iri=reading.iri)
        self._nfkc = reading.nfkc

    def uri(self, value: str, report: Report) -> str | None:
        # An IRI's letters are its identity, so only bare identifiers are normalised.
        value = normalize(value, self._nfkc and not _ABSOLUTE.match(value.lstrip()))
        return (self.full if _ABSOLUTE.match(value) else self.bare).build(value, report)[0]

    def plain_column(self, values: list[str]) -> Uris | None:
        for end in (self.full, self.bare):
            if end.plain and end.are_plain(values):
                return Uris(values, *end.plain[1:])
        return None

    def identifier(self, value: str) -> str:
        """What names the same thing at the other end."""
        value = normalize(value, self._nfkc)
        if not is_http(value):
            return value
        if not self.pattern.is_whole_uri and (inner := self.pattern.find(encode_reserved(value))):
            return self.pattern.decode(inner)
        found = identify(value)
        return found[1] if found else unquote(re.split(r"[/#=]", value.rstrip("/"))[-1])


class Resolver:
    def __init__(self, rows: Iterator[Row], relation: str, reading: Reading, findings: Findings) -> None:
        sample = list(islice(rows, SAMPLE_SIZE))
        self._rows = chain(sample, rows)
        self._relation = relation
        self._nfkc = reading.nfkc
        self._findings = findings
        self.prefix = reading.meta.get("PREFIX", "")
        if not self.prefix and gnd.are_mostly_numbers([normalize(row.source) for row in sample if row.source]):
            self.prefix = GND.before
            findings.add(
                "prefix-assumed", f"there is no PREFIX; {GND.before} is assumed, as the sources are GND numbers"
            )
        self.source = _Side("PREFIX", self.prefix, reading, findings)
        self.target = _Side("TARGET", reading.meta.get("TARGET", ""), reading, findings)
        if sample and sample[0].target is None and self.target.pattern.is_whole_uri:
            message = (
                "there is no target column; add one, or give the targets' pattern with --set TARGET=https://…/{ID}"
            )
            raise findings.refusal("no-usable-links", message)

    def batches(self) -> Iterator[Batch]:
        has_rows = has_links = False
        for rows in chunked(self._rows, SAMPLE_SIZE):
            batch = self._batch(rows)
            has_rows, has_links = True, has_links or len(batch) > 0
            yield batch
        if has_rows and not has_links:
            cause = next((finding.message for finding in self._findings if finding.severity == "error"), "")
            message = f"no row gives a link: {cause}; bare identifiers need --set PREFIX=… or --set TARGET=…"
            raise self._findings.refusal("no-usable-links", message)

    def _batch(self, rows: list[Row]) -> Batch:
        sources, targets, labels, hits, descriptions, relations, lines = map(list, zip(*rows, strict=True))
        if not all(targets) and not self.target.pattern.is_whole_uri:
            targets = [
                target or self.source.identifier(source) for source, target in zip(sources, targets, strict=True)
            ]
        ends = self.source.plain_column(sources), self.target.plain_column(targets)
        if ends[0] is None or ends[1] is None:
            pairs = list(map(self._uris, sources, targets, lines))
            ends = Uris([source for source, _ in pairs]), Uris([target for _, target in pairs])
        assert ends[0] is not None and ends[1] is not None
        named = {name.strip() or self._relation for name in set(relations)}
        relation = named.pop() if len(named) == 1 else [name.strip() or self._relation for name in relations]
        batch = Batch(ends[0], relation, ends[1], text_column(labels), [], text_column(descriptions))
        batch.lines = lines if lines[0] else ()
        batch.hits = text_column(self._counts(batch, hits))
        batch.clean_texts(self._findings, self._nfkc)
        failed = [row for row, value in enumerate(ends[0].values) if not value]
        return batch.without(failed) if failed else batch

    def _uris(self, source: str, target: str, line: int | None) -> tuple[str, str]:
        report = self._findings.at(line)
        for role, value in (("source", source), ("target", target)):
            if not value.strip() or value.startswith(BLANK):
                report("no-source", f"the {role} is {'a blank node' if value.strip() else 'missing'}")
                return "", ""
        source_uri = self.source.uri(source, report)
        target_uri = source_uri and self.target.uri(target, report)
        return (source_uri, target_uri) if source_uri and target_uri else ("", "")

    def _counts(self, batch: Batch, hits: list[str]) -> list[str]:
        joined = "\n".join(hits) + "\n"
        if _COUNTS.fullmatch(joined) and joined.count("\n") == len(hits):
            return hits
        counts = [re.sub(r"^\+?0*(?=[0-9])", "", normalize(value)) for value in hits]
        for row, count in enumerate(counts):
            if count and not re.fullmatch(COUNT, count):
                batch.report(self._findings, row, "text-changed", f"{quoted(count)} is not a count, and is left out")
                counts[row] = ""
        return counts


def counted(rows: Iterable[Row], source_end: End) -> Iterator[Row]:
    """One row for each source, with the number of its distinct targets as hits."""
    links: set[str] = set()
    hits: Counter[str] = Counter()
    for row in rows:
        if not row.source.strip() or row.target == "" or BLANK in (row.source[:2], (row.target or "")[:2]):
            yield row._replace(target=row.target or BLANK)  # To be reported as giving no link.
            continue
        source = (source_end.build(row.source)[0] if is_http(row.source) else None) or normalize(row.source)
        # Without a target column, every row is one thing found.
        if row.target is None or (link := f"{source} {row.target}") not in links:
            hits[source] += 1
            if row.target is not None:
                links.add(link)
    yield from (Row(source, None, hits=str(count)) for source, count in hits.items())


def inverted(rows: Iterable[Row], findings: Findings) -> Iterator[Row]:
    for row in rows:
        if row.target is None:
            raise findings.refusal("no-usable-links", "--invert needs a target column; add one, or use --columns")
        yield row._replace(source=row.target, target=row.source)
