"""Reading BEACON XML in constant memory, with no entities, no DTD and no network."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, groupby, islice, starmap
from typing import cast

from ...io.compression import peek
from ...io.decoding import HEAD_SIZE, MAX_LINE, in_pieces
from ...io.xml_parsing import XmlParser, drop_previous
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings
from ...model.links import Batch
from ...model.meta import FIELD_NAME
from ...model.options import ReadSettings
from ...model.text import normalize, normalize_all, quoted
from ..grammar import MAX_HEADER, XML_NAMESPACE, XML_NAMESPACE_2012
from .checked_header import CheckedHeader
from .header import Header
from .link_builder import LinkBuilder, TokenColumns, TokenLine
from .no_usable_links import require_usable_links
from .token_roles import Tokens
from .xml_fast_path import ROLE_OF_ATTRIBUTE, LinkRun, split_runs

_Element = tuple[int, str, dict[str, str]]
"""The line, tag and attributes."""

_ROOTS = {"beacon", f"{{{XML_NAMESPACE}}}beacon", f"{{{XML_NAMESPACE_2012}}}beacon"}
_LINKS = {root.removesuffix("beacon") + "link" for root in _ROOTS}
_ROLES_FROM_LAST = list(reversed(ROLE_OF_ATTRIBUTE.items()))
_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf-8)""", re.IGNORECASE)
_MOST_LINKS_IN_RUN = 1024
"""The most links that a run is likely to have. Where long meta fields allow no such batch, runs are not used."""


class XmlReader:
    """An XML dump whose root element and sample have been read."""

    def __init__(self, chunks: Iterator[bytes], is_utf8: bool, reading: ReadSettings, findings: Findings) -> None:
        self._findings = findings
        self._parser = XmlParser(("start",), is_utf8, MAX_HEADER, findings)
        self._takes_runs = False
        head, chunks = peek(chunks, HEAD_SIZE)
        self._items = self._parse(chunks, "utf-8" if is_utf8 or not _OTHER_ENCODING.search(head) else "ascii")
        line, tag, attributes = cast(_Element, next(self._items))
        if tag not in _ROOTS:
            raise findings.refusal("not-beacon", f"this is not a BEACON dump: its root element is {quoted(tag)}", line)
        self._header = header = Header(findings, reading.meta, reading.nfkc)
        for name, value in {"format": "BEACON", **attributes}.items():
            if re.fullmatch(FIELD_NAME, name):
                header.add(name.upper(), value, (line, f'{name}="{value}"'))

        sample = list(islice(self._read_links(cast(Iterator[_Element], self._items)), SAMPLE_SIZE))
        fields = CheckedHeader(header, [normalize(tokens.source) for _, _, tokens in sample])
        self.builder = LinkBuilder(fields, reading, findings)
        sampled = self.builder.build(map(self._clean, sample))
        self._sampled = require_usable_links(sampled, [entry[:2] for entry in sample], self.builder, has_header=True)

    def batches(self) -> Iterator[Batch]:
        return self._header.completeness.checked(chain(self._sampled, self._rest()))

    def _rest(self) -> Iterator[Batch]:
        self._takes_runs = self.builder.batch_rows >= _MOST_LINKS_IN_RUN
        for are_runs, items in groupby(self._items, lambda item: isinstance(item[1], LinkRun)):
            if are_runs:
                yield from starmap(self._build_run, items)
            else:
                yield from self.builder.build(map(self._clean, self._read_links(cast(Iterator[_Element], items))))

    def _parse(self, chunks: Iterator[bytes], encoding: str) -> Iterator[_Element | tuple[int, LinkRun]]:
        """Yield the elements, and in the place of many plain links a run with its first line."""
        for piece in _whole_lines(chunks):
            text = _decoded(piece, encoding) if self._takes_runs else None
            if text is None:
                yield from self._elements(piece)
            else:
                yield from self._elements_and_runs(text)
        self._parser.close()

    def _elements_and_runs(self, text: str) -> Iterator[_Element | tuple[int, LinkRun]]:
        for other_text, first_line, further_lines, run in split_runs(text):
            yield from self._elements(other_text.encode())
            first = list(self._elements(first_line.encode()))
            yield from first
            starts_with_link = bool(first) and first[-1][1] in _LINKS
            if run and starts_with_link:
                yield self._parser.line, run
                self._parser.skip(run.size)
            else:
                yield from self._elements(further_lines.encode())

    def _elements(self, piece: bytes) -> Iterator[_Element]:
        for line, _, element in self._parser.feed(piece):
            yield line, element.tag, dict(element.items())  # type: ignore[arg-type]
            drop_previous(element)

    def _read_links(self, elements: Iterator[_Element]) -> Iterator[TokenLine]:
        for line, tag, attributes in elements:
            if tag not in _LINKS:
                self._findings.add("stray-text", f"the element {quoted(tag)} is not a link, and was skipped", line)
                continue
            tokens = {role: value for name, role in _ROLES_FROM_LAST if (value := attributes.get(name))}
            text = " ".join([f'{name}="{value}"' for name, value in attributes.items()]).replace("\n", " ")
            if len(text) > MAX_LINE:
                raise self._findings.refusal("too-large", "the link is longer than 64 KiB; shorten it", line)
            yield line, f"<link {text}/>", Tokens(tokens.pop("source", ""), **tokens)

    def _build_run(self, line: int, run: LinkRun) -> Batch:
        sources, labels, descriptions, targets = written = [run.columns[role] for role in Tokens._fields]
        labels, descriptions = (normalize_all(column, self.builder.nfkc) for column in (labels, descriptions))
        texts = cache(lambda: run.text.split("\n"))
        return self.builder.build_columns(
            TokenColumns(range(line, line + run.size), run.text, sources, labels, descriptions, targets),
            set(),
            lambda row: self._clean((line + row, texts()[row], Tokens(*(column[row] for column in written)))),
        )

    def _clean(self, entry: TokenLine) -> TokenLine:
        line, text, written = entry
        cleaned = Tokens(*self.builder.normalized(written))
        if cleaned != written:
            self.builder.report_normalized(written, cleaned, cleaned, self._findings.at(line, text))
        return line, text, cleaned


def _decoded(piece: bytes, encoding: str) -> str | None:
    try:
        return piece.decode(encoding)
    except UnicodeError:
        return None


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield pieces that end where a line does, unless that is too far off."""
    rest = b""
    for chunk in in_pieces(chunks):
        data = rest + chunk
        end = data.rfind(b"\n") + 1 or len(data)
        yield data[:end]
        rest = data[end:]
    yield rest
