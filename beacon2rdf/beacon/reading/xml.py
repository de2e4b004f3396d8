"""Reading BEACON XML in constant memory, with no entities, no DTD and no network."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from ...io.decoding import MAX_LINE
from ...io.xml_parsing import drop_previous, xml_events
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings
from ...model.links import Batch
from ...model.meta import FIELD_NAME
from ...model.options import ReadSettings
from ...model.text import normalize, quoted
from ..grammar import MAX_HEADER, XML_NAMESPACE, XML_NAMESPACE_2012
from .checked_header import CheckedHeader
from .header import Header
from .link_builder import LinkBuilder, TokenLine
from .no_usable_links import require_usable_links
from .token_roles import Tokens

_Element = tuple[int, str, dict[str, str]]
"""The line, tag and attributes."""

_ROOTS = {"beacon", f"{{{XML_NAMESPACE}}}beacon", f"{{{XML_NAMESPACE_2012}}}beacon"}
_LINKS = {root.removesuffix("beacon") + "link" for root in _ROOTS}


class XmlReader:
    """An XML dump whose root element and sample have been read."""

    def __init__(self, chunks: Iterator[bytes], is_utf8: bool, reading: ReadSettings, findings: Findings) -> None:
        self._findings = findings
        elements = _parse(chunks, is_utf8, findings)
        line, tag, attributes = next(elements)
        if tag not in _ROOTS:
            raise findings.refusal("not-beacon", f"this is not a BEACON dump: its root element is {quoted(tag)}", line)
        self._header = header = Header(findings, reading.meta, reading.nfkc)
        for name, value in {"format": "BEACON", **attributes}.items():
            if re.fullmatch(FIELD_NAME, name):
                header.add(name.upper(), value, (line, f'{name}="{value}"'))

        self._links = self._read_links(elements)
        sample = list(islice(self._links, SAMPLE_SIZE))
        fields = CheckedHeader(header, [normalize(tokens.source) for _, _, tokens in sample])
        self.builder = LinkBuilder(fields, reading, findings)
        self._sampled = list(self.builder.build(map(self._clean, sample)))
        require_usable_links(self._sampled, [entry[:2] for entry in sample], self.builder, has_header=True)

    def batches(self) -> Iterator[Batch]:
        return self._header.completeness.checked(
            chain(self._sampled, self.builder.build(map(self._clean, self._links)))
        )

    def _read_links(self, elements: Iterator[_Element]) -> Iterator[TokenLine]:
        for line, tag, attributes in elements:
            if tag not in _LINKS:
                self._findings.add("stray-text", f"the element {quoted(tag)} is not a link, and was skipped", line)
                continue
            get = attributes.get
            source, label = get("source") or get("id", ""), get("annotation") or get("label", "")
            text = " ".join([f'{name}="{value}"' for name, value in attributes.items()]).replace("\n", " ")
            if len(text) > MAX_LINE:
                raise self._findings.refusal("too-large", "the link is longer than 64 KiB; shorten it", line)
            yield line, f"<link {text}/>", Tokens(source, label, get("description", ""), get("target", ""))

    def _clean(self, entry: TokenLine) -> TokenLine:
        line, text, written = entry
        cleaned = Tokens(*self.builder.normalized(written))
        if cleaned != written:
            self.builder.report_normalized(written, cleaned, cleaned, self._findings.at(line, text))
        return line, text, cleaned


def _parse(chunks: Iterator[bytes], is_utf8: bool, findings: Findings) -> Iterator[_Element]:
    for line, _, element in xml_events(chunks, ("start",), is_utf8, MAX_HEADER, findings):
        yield line, element.tag, dict(element.items())  # type: ignore[arg-type]
        drop_previous(element)
