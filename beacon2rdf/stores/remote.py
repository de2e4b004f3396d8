"""Writing a graph to a server, by the Graph Store Protocol or by SPARQL Update."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from urllib.parse import urlencode

from ..io.compression import decompress, peek
from ..io.http import STORE_TIMEOUT, Body, Client, server_message
from ..model.vocabulary import term
from .base import StagedDump, data_block
from .protocol import FORM

# Virtuoso fails at 5,000 triples or 12 MB. Form encoding can triple the bytes, and we stay under 1 MB.
_BATCH_TRIPLES = 1000
_BATCH_BYTES = 300_000

_PAGE = re.compile(r"<(?:!doctype html|html|body|form)\b", re.IGNORECASE)
# Fuseki, Blazegraph and Virtuoso confirm an update with a small page, in these words.
_CONFIRMATION = re.compile(r"^(?:Success|OK)\b|Update succe|mutationCount=|-- done|-- nothing to do", re.IGNORECASE)
_ASKS_MORE = re.compile(r"""<form\b|type=["']?password|http-equiv=["']?refresh|location\s*[.=]""", re.IGNORECASE)
_LONGEST_CONFIRMATION = 8192


class _Server:
    """A URL that takes writes."""

    def __init__(self, url: str) -> None:
        self._client = Client(url, logs_in=True, timeout=STORE_TIMEOUT)

    def close(self) -> None:
        self._client.close()

    def _send(self, method: str, params: Sequence[tuple[str, str]], headers: Mapping[str, str], body: Body) -> None:
        headers = {"Accept": "text/plain, */*;q=0.1", **headers}
        with self._client.request(method, params, headers, body, is_write=True) as response:
            answer = peek(decompress(response.chunks(), self._client.name), 1 << 16)[0].decode(errors="replace")
        is_page = _PAGE.search(answer) or (response.media_type == "text/html" and answer.strip())
        if not is_page and not (response.has_left_path and response.media_type == "text/html"):
            return
        said = server_message(self._client.redact(answer))
        is_confirmed = (
            len(answer) < _LONGEST_CONFIRMATION and _CONFIRMATION.search(said) and not _ASKS_MORE.search(answer)
        )
        if response.has_left_path or not is_confirmed:
            kind = "a login page" if "password" in answer.lower() else "a page, not with a confirmation"
            raise self._client.error(f"the server answered with {kind}; check the URL and the login: {said}")


class GraphStore(_Server):
    """A server of the SPARQL 1.1 Graph Store HTTP Protocol."""

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        # Without Content-Length the body goes in chunks. Virtuoso reads that as empty, wipes the graph, and says 204.
        headers = {"Content-Type": "application/n-triples", "Content-Length": str(staged.size)}
        self._send("PUT", [("graph", graph)], headers, staged)
        return ""


class UpdateEndpoint(_Server):
    """Not atomic. Staging and MOVE would be, but MOVE hangs or empties its target on real stores."""

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        opening = data_block("INSERT", graph, [staged.opening])
        if is_worth_keeping:
            # Should clearing a large graph break off, what is left of it must not pass for complete.
            self._update(f"DELETE WHERE {{ GRAPH <{graph}> {{ ?dump <{term('hydra:totalItems')}> ?links }} }}")
        self._update(f"CLEAR SILENT GRAPH <{graph}> ;\n{opening}")
        links, closing = chain.from_iterable(staged.link_lines()), staged.closing.splitlines(keepends=True)
        for lines in chain(_batches(links), _batches(closing)):
            self._update(data_block("INSERT", graph, lines))
        return ""

    def _update(self, text: str) -> None:
        self._send("POST", (), FORM, urlencode({"update": text}).encode())


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch: list[bytes] = []
    size = 0
    for line in lines:
        if batch and (len(batch) == _BATCH_TRIPLES or size + len(line) > _BATCH_BYTES):
            yield batch
            batch, size = [], 0
        batch.append(line)
        size += len(line)
    if batch:
        yield batch
