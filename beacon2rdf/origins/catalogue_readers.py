"""The catalogue files among the inputs."""

from collections.abc import Iterator
from typing import Any

from ..bulk.spool import Spool
from ..io.inputs import open_input
from .catalogues.catalogue import Catalogue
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
            self._catalogue.add(self._records(file), file.findings)

    def read_all(self) -> Catalogue:
        for path in self.waiting:
            with open_input(path, self._request.reading.max_size) as opened:
                self.add(InputFile.of(opened, self._request, folder=None, is_in_folder=False))
        return self._catalogue

    def _records(self, file: InputFile) -> Iterator[Record]:
        chunks = file.content.chunks
        if file.catalogue_syntax == "iso2709":
            return read_iso2709(chunks, self._request.reading.encoding, file.findings)
        if file.catalogue_syntax == "pica":
            return read_pica(chunks, file.findings)
        pruned = map(self._catalogue.pruned, chunks)
        return read_xml_records(pruned, file.was_recoded, self._catalogue.pages, file.findings)
