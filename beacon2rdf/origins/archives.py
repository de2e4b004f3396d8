"""The files in a ZIP or tar archive, which is read as a folder is."""

from collections.abc import Iterator
from dataclasses import replace

from ..io.compression import ZIP_MARK, decompress, peek
from ..io.file_kinds import is_tar
from ..io.inputs import Input, SizeLimit


def members_of(opened: Input, max_size: int) -> Iterator[tuple[Input, bool]]:
    """Yield each file of an archive, or else the input itself, and whether it is one of several."""
    head, chunks = peek(opened.chunks, 512)
    if head.startswith(ZIP_MARK):
        from ..io.zip_archives import zip_members

        members = zip_members(chunks, opened.name)
    elif is_tar(head):
        from ..io.tar_archives import tar_members

        members = tar_members(chunks, opened.name)
    else:
        yield replace(opened, chunks=chunks), False
        return
    limit = SizeLimit(max_size, opened.name)
    for name, content in members:
        member = Input(f"{opened.name}/{name}", content) if name else opened
        yield replace(member, chunks=limit.applied(decompress(content, member.name))), bool(name)
