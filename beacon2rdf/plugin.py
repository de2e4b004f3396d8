"""The rdflib parser and serializer for `format="beacon"`. Entry points register them."""

import io
from functools import partial
from pathlib import Path
from typing import IO, Any
from urllib.request import url2pathname

import rdflib
from rdflib.parser import InputSource, Parser, StringInputSource
from rdflib.serializer import Serializer

from .api.converting import convert
from .io.compression import CHUNK_SIZE
from .io.inputs import Input, named_file
from .io.secrets import public_url
from .uris.encoding import as_url, is_http


class BeaconParser(Parser):
    """Takes the keyword arguments of `beacon2rdf.convert`."""

    def parse(self, source: InputSource, sink: rdflib.Graph, **options: Any) -> None:
        location = str(source.getSystemId() or source.getPublicId() or "")
        if is_http(location):
            name, url = public_url(location), as_url(public_url(location))
        else:
            name, url = Path(url2pathname(location)).name or "<stream>", None
        stream: Any = source.getByteStream() or source.getCharacterStream()
        if isinstance(source, StringInputSource):
            name = "<stream>"
        triples = io.BytesIO()
        # Converting it all first leaves the graph as it was if the dump is refused half-way.
        if isinstance(stream.read(0), str):
            # Text is decoded already, whatever its XML declaration says.
            chunks = (text.encode(errors="surrogatepass") for text in iter(partial(stream.read, CHUNK_SIZE), ""))
            convert(Input(name, chunks, url), triples, to="nt", **{**options, "encoding": "utf-8"})
        else:
            convert(named_file(name, stream, url), triples, to="nt", **options)
        sink.parse(data=triples.getvalue(), format="nt")


class BeaconSerializer(Serializer):
    """Takes the keyword arguments of `beacon2rdf.extract`."""

    def serialize(
        self, stream: IO[bytes], base: str | None = None, encoding: str | None = None, **options: Any
    ) -> None:
        from .api.extracting import extract
        from .api.writing import write

        write(extract(self.store, **options), stream)
