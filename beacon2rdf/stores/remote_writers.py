"""Writing a graph to a server, by the Graph Store Protocol or by SPARQL Update."""

import re
import uuid
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import chain, filterfalse
from urllib.parse import unquote

from pyoxigraph import RdfFormat

from ..io.compression import decompress, peek
from ..io.decoding import HEAD_SIZE
from ..io.http import STORE_TIMEOUT, Body, Client, Response
from ..io.inputs import Input
from ..io.secrets import public_url
from ..io.server_messages import server_message
from ..model.errors import AccessError, DumpError, HttpError
from ..model.vocabulary import term
from ..origins.graphs.parsing import parse_quads, rdf_format
from .interfaces import StagedDump, data_block
from .protocol import Operations

# Virtuoso fails at 5,000 triples or 12 MB. Form encoding can triple the bytes, and we stay under 1 MB.
_BATCH_TRIPLES = 1000
_BATCH_BYTES = 300_000

_PAGE = re.compile(r"<(?:!doctype html|html|body|form)\b", re.IGNORECASE)
# Fuseki, Blazegraph and Virtuoso confirm an update with a small page, in these words.
_CONFIRMATION = re.compile(r"^(?:Success|OK)\b|Update succe|mutationCount=|-- done|-- nothing to do", re.IGNORECASE)
_ASKS_MORE = re.compile(r"""<form\b|type=["']?password|http-equiv=["']?refresh|location\s*[.=]""", re.IGNORECASE)
_PLAIN = "text/plain, */*;q=0.1"
_LONGEST_CONFIRMATION = 8192
_SERVICE_DESCRIPTION = "http://www.w3.org/ns/sparql-service-description#"

# A URL that stands for a whole dataset may only answer in a syntax with graphs.
_ANY_RDF = "application/n-triples, text/turtle;q=0.9, application/n-quads;q=0.8, application/rdf+xml;q=0.5"
_IGNORES_GRAPH = "this URL ignores ?graph=: it gives triples for a graph that does not exist"
_OTHER_URL = "give the server's Graph Store URL, such as …/rdf-graphs/service on RDF4J and GraphDB"


class _Server:
    """A URL that takes writes."""

    def __init__(self, url: str) -> None:
        self._client = Client(url, logs_in=True, timeout=STORE_TIMEOUT)

    def close(self) -> None:
        self._client.close()

    def _confirm(self, request: AbstractContextManager[Response]) -> None:
        """Send a write, and refuse an answer that is no confirmation."""
        with request as response:
            answer = peek(decompress(response.chunks(), self._client.name), 1 << 16)[0].decode(errors="replace")
        if _SERVICE_DESCRIPTION in answer:
            raise self._client.error(
                "the server answered with a description of itself, and wrote nothing; check the URL"
            )
        is_html = response.media_type == "text/html"
        is_page = _PAGE.search(answer) or (is_html and (answer.strip() or response.has_left_path))
        if is_page and (response.has_left_path or not _is_confirmation(answer)):
            raise self._page_error(answer)

    def _page_error(self, page: str) -> AccessError:
        kind = "a login page" if "password" in page.lower() else "a page, not with a confirmation"
        said = server_message(self._client.redact(page))
        return self._client.error(f"the server answered with {kind}; check the URL and the login: {said}")


def _is_confirmation(page: str) -> bool:
    is_plain = len(page) < _LONGEST_CONFIRMATION and not _ASKS_MORE.search(page)
    return is_plain and _CONFIRMATION.search(server_message(page)) is not None


class GraphStore(_Server):
    """A server of the SPARQL 1.1 Graph Store HTTP Protocol.

    A PUT to a URL that ignores `?graph=` replaces all that the URL stands for, which may be a whole repository. So the
    URL is first asked for a graph that cannot exist, and must not answer with triples.
    """

    def __init__(self, url: str, force: bool) -> None:
        """`force` allows writing to a server that cannot be asked for a graph."""
        super().__init__(url)
        self._force = force
        self._honours_graph = False

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        self._write("PUT", graph, staged, staged.size)
        return ""

    def add(self, graph: str, lines: list[bytes]) -> None:
        self._write("POST", graph, b"".join(lines), sum(map(len, lines)))

    def rewrite(self, graph: str, old: list[bytes], new: list[bytes], last_to_go: list[bytes]) -> None:
        self._write("PUT", graph, b"".join(new), sum(map(len, new)))

    def drop(self, graph: str) -> None:
        try:
            self._write("DELETE", graph, None, 0)
        except HttpError as error:
            if error.status not in (404, 410):
                raise

    def _write(self, method: str, graph: str, body: Body, size: int) -> None:
        if not self._honours_graph and self._gives_triples_of_no_graph():
            raise self._client.error(f"{_IGNORES_GRAPH}, so writing would replace all that it holds; {_OTHER_URL}")
        # Without Content-Length the body goes in chunks. Virtuoso reads that as empty, wipes the graph, and says 204.
        content = {"Content-Type": "application/n-triples", "Content-Length": str(size)} if body else {}
        self._confirm(
            self._client.request(method, [("graph", graph)], {**content, "Accept": _PLAIN}, body, is_write=True)
        )
        # An empty repository passes the first test whatever its URL does.
        if not self._honours_graph and self._gives_triples_of_no_graph():
            raise self._client.error(
                f"{_IGNORES_GRAPH}, so the dump is now in the store, outside its graph; {_OTHER_URL}"
            )
        self._honours_graph = True

    def _gives_triples_of_no_graph(self) -> bool:
        try:
            with self._client.request("GET", [("graph", uuid.uuid4().urn)], {"Accept": _ANY_RDF}) as response:
                return self._has_triples(response)
        except HttpError as error:
            cannot_be_asked = error.status in (405, 501)
            if error.status in (404, 410) or (cannot_be_asked and self._force):
                return False
            cure = "; if it is the right URL, --force writes without that check" if cannot_be_asked else ""
            raise self._client.error(
                f"asked for a graph, to see that it keeps graphs apart: {error.message}{cure}"
            ) from None

    def _has_triples(self, response: Response) -> bool:
        """Whether the answer has triples. It is read only as far as the first."""
        name = self._client.name
        head, chunks = peek(decompress(response.chunks(), name), HEAD_SIZE)
        text = head.decode(errors="replace")
        if _PAGE.search(text):
            raise self._page_error(text)
        answer = Input("", chunks, media_type=response.media_type)
        try:
            return bool(head.strip()) and any(parse_quads(answer, rdf_format(answer, head) or RdfFormat.TRIG, True))
        except DumpError:
            said = server_message(self._client.redact(text))
            raise self._client.error(f"asked for a graph, the server gave no RDF; check the URL: {said}") from None


def refuse_statements_url(url: str) -> None:
    """Refuse the URL of RDF4J and GraphDB that takes a PUT like a graph store, and replaces the whole repository."""
    path = re.split("[?#;]", public_url(url))[0].rstrip("/")
    repository, _, last_segment = path.rpartition("/")
    if unquote(last_segment).lower() == "statements" and not repository.endswith("/"):
        cure = f"use --graph-store {repository}/rdf-graphs/service, or give this URL as --update-endpoint"
        raise AccessError(f"a write to /statements would replace the whole repository; {cure}", file=public_url(url))


class UpdateEndpoint(_Server):
    """A server of SPARQL Update. Replacing a graph is not atomic there.

    Staging and MOVE would be atomic, but MOVE hangs or empties its target on real stores.
    """

    def __init__(self, url: str) -> None:
        super().__init__(url)
        self._updates = Operations(self._client, "update")

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        opening = data_block("INSERT", graph, [staged.opening])
        if is_worth_keeping:
            # Should clearing a large graph break off, what is left of it must not pass for complete.
            self._update(f"DELETE WHERE {{ GRAPH <{graph}> {{ ?dump <{term('hydra:totalItems')}> ?links }} }}")
        is_changed = is_worth_keeping
        try:
            self._update(f"CLEAR SILENT GRAPH <{graph}> ;\n{opening}")
            is_changed = True
            links, closing = chain.from_iterable(staged.link_lines()), staged.closing.splitlines(keepends=True)
            for lines in chain(_batches(links), _batches(closing)):
                self._update(data_block("INSERT", graph, lines))
        except AccessError as error:
            if not is_changed:
                raise
            cure = "load it again; if the server refuses one of the dump's IRIs, --graph-store takes such a dump"
            raise self._client.error(f"{error.message}; the graph {graph} is now incomplete: {cure}") from None
        return "some servers resolve the /../ in its IRIs; --graph-store keeps them" if staged.dotted_iri() else ""

    def add(self, graph: str, lines: list[bytes]) -> None:
        self._update(data_block("INSERT", graph, lines))

    def rewrite(self, graph: str, old: list[bytes], new: list[bytes], last_to_go: list[bytes]) -> None:
        # Deleting comes first, because a value that the store spells its own way is both among the old and the new.
        gone, added = sorted(set(old).difference(new, last_to_go)), filterfalse(set(old).__contains__, new)
        for verb, lines in (("DELETE", gone), ("INSERT", added), ("DELETE", last_to_go)):
            for batch in _batches(lines):
                self._update(data_block(verb, graph, batch))

    def drop(self, graph: str) -> None:
        # Virtuoso drops only a graph that was made by CREATE.
        self._update(f"CLEAR SILENT GRAPH <{graph}> ;\nDROP SILENT GRAPH <{graph}>")

    def _update(self, text: str) -> None:
        self._confirm(self._updates.send(text, (), _PLAIN))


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
