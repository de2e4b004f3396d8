"""Reading BEACON text: the header, then a sample that settles the layout, then the rest block by block."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...io.decoding import Block
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings, ignore
from ...model.links import Batch
from ...model.options import Reading
from ...model.text import normalize
from .fast_path import Shortcut
from .header import Header, Line
from .link_builder import Builder, Entry
from .link_fields import Fields
from .no_usable_links import require_usable_links
from .repairs.spreadsheets import Splitter
from .token_roles import Layout


class Lines:
    """Hands out single lines, and then the rest as blocks."""

    def __init__(self, blocks: Iterator[Block]) -> None:
        self._blocks = blocks
        self._number = 1
        self._waiting: list[str] = []

    def __iter__(self) -> "Lines":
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
    def __init__(self, blocks: Iterator[Block], reading: Reading, findings: Findings) -> None:
        self._findings = findings
        self._lines = Lines(blocks)
        self._header = header = Header(findings, reading.meta, reading.nfkc)
        below_header = chain(header.read(self._lines), self._lines)
        sample = list(islice((line for line in below_header if header.is_link_line(*line)), SAMPLE_SIZE))
        self._splitter = Splitter(header.first_line, sample, findings)

        tokens = [
            [normalize(token, reading.nfkc) for token in self._splitter.split(line, ignore)] for _, line in sample
        ]
        source = list(reading.columns).index("source") if reading.columns else 0
        fields = Fields(header, [line[source] for line in tokens if line[source:]])
        self._layout = Layout(fields, header.values().get("TARGET", ""), reading.columns)
        self._layout.doubt_columns(list(zip(sample, tokens, strict=True)), findings)
        self.builder = Builder(fields, reading, findings)

        self._sampled = list(self.builder.build(self._entries(sample)))
        require_usable_links(self._sampled, sample, self.builder, has_header=bool(header.first_line))

    def batches(self) -> Iterator[Batch]:
        yield from self._sampled
        shortcut = Shortcut.of(self.builder, self._layout) if self._splitter.is_plain else None
        for number, text in self._lines.rest():
            position = 0
            while position < len(text):
                start, end = shortcut.find_run(text, position) if shortcut else (len(text), len(text))
                if position < start:
                    lines = text[position : start - 1].split("\n")
                    links = (line for line in enumerate(lines, number) if line[1] and self._header.is_link_line(*line))
                    yield from self.builder.build(self._entries(links))
                    number += len(lines)
                if shortcut and start < end:
                    batch = shortcut.build(text[start:end], number)
                    number += len(batch)
                    yield batch
                position = end

    def _entries(self, lines: Iterable[Line]) -> Iterator[Entry]:
        for number, line in lines:
            report = self._findings.at(number, line)
            written = self._splitter.split(line, report)
            cleaned = self.builder.normalized(written)
            if tokens := self._layout.arrange(cleaned, report):
                if cleaned != written:
                    self.builder.report_normalized(written, cleaned, tokens, report)
                yield number, line, tokens
