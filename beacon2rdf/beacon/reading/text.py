"""Reading BEACON text: the header, then a sample that settles the layout, then the rest block by block."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...io.decoding import Block
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings, ignore
from ...model.links import Batch
from ...model.options import ReadSettings
from ...model.text import normalize
from ..grammar import Line
from .checked_header import CheckedHeader
from .fast_path import FastPath
from .header import Header
from .link_builder import LinkBuilder, TokenLine
from .no_usable_links import require_usable_links
from .repairs.alternative_target import split_identifiers
from .repairs.spreadsheets import LineSplitter
from .repairs.wrapped_header import without_wrapped_lines
from .token_roles import TokenRoles


class LineReader:
    """Hands out single lines, and then the rest as blocks."""

    def __init__(self, blocks: Iterator[Block]) -> None:
        self._blocks = blocks
        self._number = 1
        self._waiting: list[str] = []

    def __iter__(self) -> "LineReader":
        return self

    def __next__(self) -> Line:
        if not self._waiting:
            self._number, text = next(self._blocks)
            self._waiting = text.split("\n")[-2::-1]
        self._number += 1
        return self._number - 1, self._waiting.pop()

    def rest(self) -> Iterator[Block]:
        return chain([(self._number, "".join(line + "\n" for line in reversed(self._waiting)))], self._blocks)


class TextReader:
    """A text dump whose header and sample have been read."""

    def __init__(self, blocks: Iterator[Block], reading: ReadSettings, findings: Findings) -> None:
        self._findings = findings
        self._lines = LineReader(blocks)
        self._header = header = Header(findings, reading.meta, reading.nfkc)
        below_header = chain(header.read(self._lines), self._lines)
        sample = list(islice((line for line in below_header if header.is_link_line(*line)), SAMPLE_SIZE))
        sample = without_wrapped_lines(sample, header.last_field, findings)
        self._splitter = LineSplitter(header.first_line, sample, findings)

        tokens = [
            [normalize(token, reading.nfkc) for token in self._splitter.split(line, ignore)] for _, line in sample
        ]
        source = list(reading.columns).index("source") if reading.columns else 0
        fields = CheckedHeader(header, [_bare(line[source], header) for line in tokens if line[source:]])
        self._roles = TokenRoles(fields, header.values().get("TARGET", ""), reading.columns)
        self._roles.doubt_columns(list(zip(sample, tokens, strict=True)), findings)
        self.builder = LinkBuilder(fields, reading, findings)

        self._sampled = list(self.builder.build(self._entries(sample)))
        require_usable_links(self._sampled, sample, self.builder, has_header=bool(header.first_line))

    def batches(self) -> Iterator[Batch]:
        return self._header.completeness.checked(chain(self._sampled, self._rest()))

    def _rest(self) -> Iterator[Batch]:
        fast_path = FastPath.of(self.builder, self._roles) if self._splitter.is_plain else None
        for number, text in self._lines.rest():
            position = 0
            while position < len(text):
                start, end = fast_path.find_run(text, position) if fast_path else (len(text), len(text))
                if position < start:
                    lines = text[position : start - 1].split("\n")
                    links = (line for line in enumerate(lines, number) if line[1] and self._header.is_link_line(*line))
                    yield from self.builder.build(self._entries(links))
                    number += len(lines)
                if fast_path and start < end:
                    batch = fast_path.build(text[start:end], number)
                    number += len(batch)
                    yield batch
                position = end

    def _entries(self, lines: Iterable[Line]) -> Iterator[TokenLine]:
        for number, line in lines:
            report = self._findings.at(number, line)
            written = self._splitter.split(line, report)
            cleaned = self.builder.normalized(written)
            if tokens := self._roles.arrange(cleaned, report):
                if cleaned != written:
                    self.builder.report_normalized(written, cleaned, tokens, report)
                yield number, line, tokens


def _bare(source: str, header: Header) -> str:
    return split_identifiers(source)[0] if "ALTTARGET" in header.written else source
