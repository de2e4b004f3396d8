"""The catalogue files among the inputs."""

from collections.abc import Callable, Iterator
from typing import Any

from ..bulk.spool import Spool
from ..io.inputs import open_input
from ..model.findings import Findings
from .catalogues.catalogue import Catalogue
from .catalogues.iso2709 import read_iso2709
from .catalogues.marc_json import read_marc_json
from .catalogues.marc_lines import read_aleph, read_marcmaker, read_yaz
from .catalogues.pica import read_pica
from .catalogues.record import Record
from .catalogues.xml_records import read_xml_records
from .envelopes import Envelopes
from .input_file import InputFile
from .request import Request

_TEXT_READERS: dict[str, Callable[[Iterator[bytes], Findings], Iterator[Record]]] = {
    "pica": read_pica,
    "aleph": read_aleph,
    "marcmaker": read_marcmaker,
    "yaz": read_yaz,
}


class CatalogueReaders:
    """What has been read so far of the catalogue files.

    Those in a folder wait until it is known that there is nothing else: a register's folder may hold some METS too.
    """

    def __init__(self, spool: Spool[Any], request: Request, pages: Envelopes) -> None:
        self._catalogue = Catalogue(spool, request, pages)
        self._request = request
        self.named: list[str] = []
        self.waiting: list[str] = []
        self.pages_in_folder: list[str] = []

    def add(self, file: InputFile) -> None:
        # A page may hold only an error or deletions, which concern the other pages whatever those hold.
        if file.is_in_folder and file.folder and not file.is_envelope:
            self.waiting.append(file.content.name)
        else:
            before = self._catalogue.size
            self._catalogue.add(records_in(file, self._catalogue.pages, self._catalogue.pruned), file.findings)
            if self._catalogue.size > before or not file.is_envelope:
                (self.pages_in_folder if file.is_in_folder and file.folder else self.named).append(file.content.name)

    def read_all(self) -> Catalogue:
        for path in self.waiting:
            with open_input(path, self._request.reading) as opened:
                self.add(InputFile.of(opened, self._request, folder=None, is_in_folder=False))
        return self._catalogue


def records_in(file: InputFile, pages: Envelopes, prune: Callable[[bytes], bytes] = bytes) -> Iterator[Record]:
    """Return the records of a catalogue file. `prune` may take what is not needed out of each piece of XML."""
    chunks = file.content.chunks
    if file.catalogue_syntax == "iso2709":
        return read_iso2709(chunks, file.request.reading.encoding, file.findings)
    if file.catalogue_syntax == "json":
        return read_marc_json(chunks, file.head, file.content.name)
    if read := _TEXT_READERS.get(file.catalogue_syntax or ""):
        return read(chunks, file.findings)
    return read_xml_records(map(prune, chunks), file.was_recoded, pages, file.request.notes, file.findings)
