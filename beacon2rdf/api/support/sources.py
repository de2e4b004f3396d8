"""The sources of a run: paths, URLs, open files and dumps."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

from ...io.inputs import Source, identity_of, name_of, stem_of
from ...model.dump import Dump, FileIdentity, FilesRead, metadata_of
from ...model.errors import OptionError
from ...model.findings import Findings

T = TypeVar("T")


def listed(sources: T | Sequence[T]) -> list[T]:
    each: list[T] = list(sources) if isinstance(sources, list | tuple) else [sources]  # type: ignore[list-item]
    if not each:
        raise OptionError("there is no input; name at least one dump")
    if sum(isinstance(source, str) and source == "-" for source in each) > 1:
        raise OptionError("standard input can be read only once; give - once")
    return each


def findings_of(source: Source | Dump) -> Findings:
    return source.findings if isinstance(source, Dump) else Findings(name_of(source))


def file_stem(source: Source | Dump) -> str:
    """Return the name of the source's file in an output folder, without its extension."""
    return (metadata_of(source).stem if isinstance(source, Dump) else stem_of(name_of(source))) or "beacon"


def own_file(source: Source | Dump) -> FileIdentity | None:
    return metadata_of(source).own_file if isinstance(source, Dump) else identity_of(source)


def files_of(sources: Sequence[Source | Dump]) -> FilesRead:
    """Return the files that these sources are, or have been made of."""
    files: FilesRead = Counter(identity_of(source) for source in sources if not isinstance(source, Dump))
    # The dumps of one run share their record.
    records = {id(record): record for record in (metadata_of(s).files_read for s in sources if isinstance(s, Dump))}
    for record in records.values():
        files.update(record)
    return files
