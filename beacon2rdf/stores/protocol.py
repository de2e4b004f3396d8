"""One query and its answer, by the SPARQL 1.1 Protocol. An answer that is cut off or is none is an error."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Literal, NamedTuple
from urllib.parse import parse_qsl, urlencode

from pyoxigraph import RdfFormat

from ..io.compression import decompress, peek
from ..io.decoding import HEAD_SIZE
from ..io.http import STORE_TIMEOUT, Client, Response
from ..io.inputs import Input, limited
from ..io.server_messages import java_cause, server_message
from ..model.errors import DumpError, HttpError
from ..origins.graphs.parsing import parse_quads
from ..origins.records.tables.query_results import read_results, result_syntax
from ..origins.solutions import Solution, SpooledSolutions
from ..origins.terms import Term

Dataset = Sequence[tuple[str, str]]
"""The parameters that say which graphs a query sees."""

_FORM = "application/x-www-form-urlencoded; charset=UTF-8"
_JSON_FIRST = "application/sparql-results+json, application/sparql-results+xml;q=0.8"
_XML = "application/sparql-results+xml"
_DATASET_PARAMETER = re.compile(r"(?<=[?&])(?:(?:default|named)-graph-uri|union-default-graph)\b[^&#]*&?")
_CHUNKS_OF_TRACE = 64


class Operations:
    """Sends queries or updates to one URL, in the first of the protocol's ways that the server takes."""

    def __init__(self, client: Client, kind: Literal["query", "update"]) -> None:
        self._client, self._kind = client, kind
        self._way = "form"

    @contextmanager
    def send(self, text: str, dataset: Dataset, accept: str) -> Iterator[Response]:
        with ExitStack() as stack:
            try:
                response = stack.enter_context(self._request(self._way, text, dataset, accept))
            except HttpError as refusal:
                if not (way := self._other_way(refusal)):
                    raise
                try:
                    response = stack.enter_context(self._request(way, text, dataset, accept))
                except HttpError as error:
                    raise (refusal if error.status == 415 else error) from None
                self._way = way
            yield response

    def _other_way(self, refusal: HttpError) -> str | None:
        if self._way != "form":
            return None
        if refusal.status == 405 and self._kind == "query":
            return "get"
        # QLever refuses a form if the URL has parameters too. Those stay where a gateway looks for them.
        return "direct" if refusal.status in (400, 415) and self._client.has_parameters else None

    def _request(self, way: str, text: str, dataset: Dataset, accept: str) -> AbstractContextManager[Response]:
        fields, is_write = [(self._kind, text), *dataset], self._kind == "update"
        if way == "get":
            return self._client.request("GET", fields, {"Accept": accept})
        if way == "direct":
            headers = {"Content-Type": f"application/sparql-{self._kind}", "Accept": accept}
            return self._client.request("POST", dataset, headers, text.encode(errors="replace"), is_write)
        form = urlencode(fields, errors="replace").encode()
        return self._client.request("POST", (), {"Content-Type": _FORM, "Accept": accept}, form, is_write)


class Answer(NamedTuple):
    """A whole response, and the row cap that its headers admit to."""

    result: SpooledSolutions | bool
    cap: int | None


class QueryService:
    """The URL that takes queries."""

    def __init__(self, url: str, max_size: int) -> None:
        # Servers differ on whether a form's parameters replace those of the URL, so all go into one place.
        in_url = parse_qsl("".join(_DATASET_PARAMETER.findall(url)), keep_blank_values=True)
        self.own_dataset = [(name, value) for name, value in in_url if value or name.startswith("union")]
        self.client = Client(_DATASET_PARAMETER.sub("", url).rstrip("?&"), logs_in=True, timeout=STORE_TIMEOUT)
        self.name = self.client.name
        self.software = ""
        """The name that the server gives itself."""
        self._max_size = max_size
        self._queries = Operations(self.client, "query")

    def fetch(self, text: str, dataset: Dataset) -> Answer:
        # Virtuoso writes XML six times as fast as JSON. But a control character in a text makes its XML ill-formed.
        if self.software == "Virtuoso":
            with suppress(DumpError):
                return self._fetch(text, dataset, _XML)
        return self._fetch(text, dataset, _JSON_FIRST)

    def select(self, text: str, dataset: Dataset) -> SpooledSolutions:
        return self.solutions(self.fetch(text, dataset))

    def solutions(self, answer: Answer) -> SpooledSolutions:
        if isinstance(answer.result, bool):
            raise self.client.error("the endpoint answered a SELECT query with yes or no; check the URL")
        return answer.result

    def triples(self, text: str, dataset: Dataset) -> Iterator[Solution]:
        with self._queries.send(text, dataset, "text/turtle, application/n-triples") as response:
            for quads in parse_quads(Input(self.name, self._body(response)), RdfFormat.TURTLE, lenient=True):
                yield from (tuple(map(Term.of, quad.triple)) for quad in quads)

    def _fetch(self, text: str, dataset: Dataset, accept: str) -> Answer:
        """Parse the answer while the server still writes it."""
        with self._queries.send(text, dataset, accept) as response:
            head, chunks = peek(self._body(response), HEAD_SIZE)
            syntax = result_syntax(head)
            if syntax is None:
                raise self._no_result(peek(chunks, 1 << 20)[0])
            last_chunks = deque[bytes](maxlen=_CHUNKS_OF_TRACE)
            body = _remembered(chunks, last_chunks)
            try:
                result = read_results(body, syntax, self.name)
            except DumpError as error:
                if accept == _XML or error.code != "cut-off":
                    raise
                deque(body, maxlen=0)
                raise self._with_last_words(error, b"".join(last_chunks)) from None
        cap = response.headers.get("X-SPARQL-MaxRows", "")
        return Answer(result, int(cap) if cap.isdecimal() and int(cap) else None)

    def _body(self, response: Response) -> Iterator[bytes]:
        headers = response.headers
        self.software = headers.get("Server", "").partition("/")[0] or self.software
        if response.status == 206 or not headers.get("X-SQL-State", "0").startswith("0"):
            said = headers.get("X-SQL-Message") or headers.get("X-SQL-State") or "206 Partial Content"
            raise self.client.error(f"the endpoint gave up half-way: {said}; try --page-size", "cut-off")
        return limited(decompress(response.chunks(), self.name), self._max_size, self.name)

    def _no_result(self, body: bytes) -> Exception:
        said = server_message(self.client.redact(body.decode(errors="replace"))) or "nothing"
        kind = "an HTML page" if b"<html" in body[:HEAD_SIZE].lower() else "no query result"
        return self.client.error(f"the answer is {kind}; check the URL. The endpoint says: {said}")

    def _with_last_words(self, error: DumpError, tail: bytes) -> Exception:
        """Add the end of a damaged answer to its error. Wikidata appends a stack trace to a result that timed out."""
        text = self.client.redact(tail.decode(errors="replace"))
        said = java_cause(text) or "…" + " ".join(text[-2000:].split())[-150:]
        return self.client.error(f"{error.message}, perhaps with --page-size. The answer ends: {said}", "cut-off")


def _remembered(chunks: Iterator[bytes], last_chunks: deque[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        last_chunks.append(chunk)
        yield chunk
