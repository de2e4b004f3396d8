"""The one reader for all generations and both syntaxes: uncompressed bytes in, metadata and batches out."""

from collections.abc import Iterator

from ...io.compression import peek
from ...io.decoding import HEAD_SIZE, HttpHints, read_blocks, to_utf8
from ...io.file_kinds import is_xml
from ...model.dump import DumpMetadata
from ...model.findings import Findings
from ...model.links import Batch
from ...model.meta import Meta
from ...model.options import ReadSettings
from .checked_header import CheckedHeader
from .header import Header
from .text_reader import LineReader, TextReader


def read_header(chunks: Iterator[bytes], reading: ReadSettings, findings: Findings) -> Meta:
    """Return the meta fields alone, checked and with the user's overrides applied."""
    header = Header(findings, reading.meta, reading.nfkc)
    below = header.read(LineReader(read_blocks(to_utf8(chunks, None, findings)[1], findings)))
    if below and not header.first_line:
        raise findings.refusal("not-beacon", "a header file holds meta lines such as '#NAME: …'", below[0][0])
    return CheckedHeader(header).meta


def read_beacon(
    chunks: Iterator[bytes], hints: HttpHints, reading: ReadSettings, findings: Findings
) -> tuple[DumpMetadata, Iterator[Batch]]:
    was_recoded, chunks = to_utf8(chunks, reading.encoding, findings)
    head, chunks = peek(chunks, HEAD_SIZE)
    if is_xml(head, findings):
        from .xml_reader import XmlReader

        xml = XmlReader(chunks, was_recoded, reading, findings)
        metadata, batches = xml.builder.metadata(), xml.batches()
        metadata.is_xml = True
    else:
        text = TextReader(read_blocks(chunks, findings, hints), reading, findings)
        metadata, batches = text.builder.metadata(), text.batches()
    metadata.is_generated = False
    return metadata, batches
