"""Reading BEACON text: the header, then a sample that settles the layout, then the rest block by block."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from ...io.decoding import Block
from ...model.chunks import BATCH_CHARACTERS
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings, ignore
from ...model.links import Batch
from ...model.options import ReadSettings
from ...model.text import normalize, normalize_all
from ..grammar import Line
from .checked_header import CheckedHeader
from .header import Header
from .link_builder import LinkBuilder, TokenLine
from .no_usable_links import require_usable_links
from .repairs.alternative_target import split_identifiers
from .repairs.spreadsheets import LineSplitter
from .repairs.wrapped_header import without_wrapped_lines
from .tables import IS_A_TABLE, is_surely_a_table, rows_in
from .text_fast_path import FastPath
from .token_roles import TokenRoles


class LineReader:
    """Hands out single lines, and then the rest as blocks."""

    def __init__(self, blocks: Iterator[Block]) -> None:
        self._blocks = blocks
        self._number = 1
        self._waiting: list[str] = []
        """The rest of the current block, with its next line last."""

    def __iter__(self) -> "LineReader":
        return self

    def __next__(self) -> Line:
        if not self._waiting:
            self._number, text = next(self._blocks)
            self._waiting = text.split("\n")[:-1][::-1]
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
        sample = self._read_header_and_sample()
        self._splitter = LineSplitter(header.first_line, sample, findings)
        tokens = self._tokens_of(sample, reading.nfkc)
        is_unsplit = not reading.columns and all(len(row) == 1 for row in tokens)
        if is_unsplit and is_surely_a_table(rows_in(sample)):
            findings.forget_lines(sample[0][0])
            message = f"{IS_A_TABLE}. If each line is one identifier, give --columns source"
            raise findings.refusal("no-usable-links", message, sample[0][0])

        fields = CheckedHeader(header, _sources_among(tokens, header, reading))
        self._roles = TokenRoles(fields, header.values().get("TARGET", ""), reading.columns)
        self._roles.learn_from_sample(list(zip(sample, tokens, strict=True)), findings)
        self.builder = LinkBuilder(fields, reading, findings)
        is_plain = self._splitter.is_plain and not header.foreign_lines.is_fenced
        self._fast_path = FastPath(self.builder, self._roles, self._read_line) if is_plain else None

        sampled = self._build("\n".join(line for _, line in sample), [number for number, _ in sample])
        self._sampled = require_usable_links(sampled, sample, self.builder, has_header=bool(header.first_line))

    def _read_header_and_sample(self) -> list[Line]:
        below_header = chain(self._header.read(self._lines), self._lines)
        link_lines = (line for line in below_header if self._header.is_link_line(*line))
        sample = list(islice(link_lines, SAMPLE_SIZE))
        return without_wrapped_lines(sample, self._header.last_field, self._findings)

    def _tokens_of(self, sample: Sequence[Line], nfkc: bool) -> list[list[str]]:
        """Split and normalise the sample, without findings: those come when it is built."""
        rows = [self._splitter.split(line, ignore) for _, line in sample]
        all_tokens = list(chain.from_iterable(rows))
        if normalize_all(all_tokens, nfkc) is all_tokens:
            return rows
        return [[normalize(token, nfkc) for token in tokens] for tokens in rows]

    def batches(self) -> Iterator[Batch]:
        return self._header.completeness.checked(chain(self._sampled, self._rest()))

    def _rest(self) -> Iterator[Batch]:
        for number, text in self._lines.rest():
            yield from self._build(text[:-1], range(number, number + text.count("\n")))

    def _build(self, text: str, numbers: Sequence[int]) -> Iterator[Batch]:
        """Yield the batches of some lines: cut to size, and by the fast path where it applies."""
        is_too_long = len(numbers) > 1 and len(text) > BATCH_CHARACTERS
        if len(numbers) > self.builder.batch_rows or is_too_long:
            lines, size = text.split("\n"), min(self.builder.batch_rows, len(numbers) // 2)
            for start in range(0, len(lines), size):
                yield from self._build("\n".join(lines[start : start + size]), numbers[start : start + size])
            return
        batch = self._fast_path.build(text, numbers) if self._fast_path and numbers else None
        if batch is not None:
            yield batch
            return
        token_lines = map(self._read_line, zip(numbers, text.split("\n"), strict=False))
        yield from self.builder.build(filter(None, token_lines))

    def _read_line(self, line: Line) -> TokenLine | None:
        if not line[1] or not self._header.is_link_line(*line):
            return None
        report = self._findings.at(*line)
        written = self._splitter.split(line[1], report)
        cleaned = self.builder.normalized(written)
        if not (tokens := self._roles.arrange(cleaned, report)):
            return None
        if cleaned != written:
            self.builder.report_normalized(written, cleaned, tokens, report)
        return *line, tokens


def _sources_among(rows: list[list[str]], header: Header, reading: ReadSettings) -> list[str]:
    place = list(reading.columns).index("source") if reading.columns else 0
    sources = [tokens[place] for tokens in rows if len(tokens) > place]
    if "ALTTARGET" in header.written:
        return [split_identifiers(source)[0] for source in sources]
    return sources
