"""A dump as BEACON text or XML, abbreviated and sorted."""

from collections.abc import Sequence

from ..beacon.writing.writer import AbbreviatedDump
from ..bulk.column_table import Packed
from ..bulk.spool import Spool
from ..io.outputs import Output
from ..io.write_options import WriteOptions
from ..model.dump import Dump, metadata_of, require_strictness


def write_text(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    _write(dumps[0], output, options, xml=False)


def write_xml(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    _write(dumps[0], output, options, xml=True)


def _write(dump: Dump, output: Output, options: WriteOptions, xml: bool) -> None:
    with Spool[list[Packed]]() as spool:
        abbreviated = AbbreviatedDump(dump, spool, xml, options)
        # All is known before the first line, so even a pipe gets nothing of a dump that fails.
        require_strictness(metadata_of(dump).is_strict, dump.findings)
        output.write_each(abbreviated.text())
    metadata_of(dump).links = abbreviated.lines_written
