"""The catalogue files among the inputs."""

from collections.abc import Callable, Iterator
from typing import Any

from ..bulk.spool import Spool
from ..io.inputs import open_input
from .catalogues.catalogue import Catalogue
from .catalogues.envelopes import Envelopes
from .catalogues.iso2709 import read_iso2709
from .catalogues.pica import read_pica
from .catalogues.record import Record
from .catalogues.xml_records import read_xml_records
from .input_file import InputFile
from .request import Request


class CatalogueReaders:
    """What has been read so far of the catalogue files.

    Those in a folder wait until it is known that there is nothing else: a register's folder may hold some METS too.
    """

    def __init__(self, spool: Spool[Any], request: Request) -> None:
        self._catalogue = Catalogue(spool, request)
        self._request = request
        self.named: list[str] = []
        self.waiting: list[str] = []

    def add(self, file: InputFile) -> None:
        if file.is_in_folder and file.folder:
            self.waiting.append(file.content.name)
        else:
            self.named.append(file.content.name)
            self._catalogue.add(records_in(file, self._catalogue.pages, self._catalogue.pruned), file.findings)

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
    if file.catalogue_syntax == "pica":
        return read_pica(chunks, file.findings)
    return read_xml_records(map(prune, chunks), file.was_recoded, pages, file.findings)
