"""The identifiers to look up: a list with one on each line, or the sources of a dump."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import unquote

from ...api.reading import open_dump
from ...io.compression import peek
from ...io.decoding import HEAD_SIZE, read_blocks, to_utf8
from ...io.file_kinds import has_dump_fields, looks_like
from ...io.inputs import Input, Source, open_input
from ...model.dump import metadata_of, take_batches
from ...model.findings import Findings
from ...model.options import ReadSettings
from ...model.text import text_between


def read_identifiers(source: Source, reading: ReadSettings, findings: Findings) -> dict[str, str]:
    """Return each identifier as it is written, with the text to look up: for a dump, that is the full URI."""
    with open_input(source, reading) as opened:
        head, chunks = peek(to_utf8(opened.chunks, None, findings)[1], HEAD_SIZE)
        is_dump = has_dump_fields(head) or b"|" in head
        if not is_dump and (looks := looks_like(head)):
            raise findings.refusal("not-beacon", f"this looks like {looks}; give a dump, or an identifier on each line")
        read = _sources_of_dump if is_dump else _lines
        identifiers = dict(read(replace(opened, chunks=chunks), findings))
    if not identifiers:
        raise findings.refusal("no-usable-links", "there is no identifier here; check what has made this file")
    return identifiers


def _lines(opened: Input, findings: Findings) -> Iterator[tuple[str, str]]:
    for _, text in read_blocks(opened.chunks, findings, opened.hints):
        lines = map(str.strip, text.split("\n"))
        yield from ((line, line) for line in lines if line and not line.startswith("#"))


def _sources_of_dump(opened: Input, findings: Findings) -> Iterator[tuple[str, str]]:
    with open_dump(opened, ReadSettings(keep_duplicates=True), findings) as dump:
        around = metadata_of(dump).sources.texts
        for batch in take_batches(dump):
            for uri in batch.sources.full():
                token = text_between(around, uri) if any(around) else None
                yield unquote(token) if token else uri, uri
