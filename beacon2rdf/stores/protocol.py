"""One query and its answer, by the SPARQL 1.1 Protocol. An answer that is cut off or is none is an error."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from pyoxigraph import RdfFormat

from ..bulk.spool import Spool
from ..io.compression import decompress, peek
from ..io.decoding import HEAD_SIZE
from ..io.http import STORE_TIMEOUT, Client, server_message
from ..io.inputs import Input, limited
from ..model.errors import DumpError, HttpError
from ..origins.graphs.parsing import parse_quads
from ..origins.records.tables.query_results import read_results, result_syntax
from ..origins.terms import Solution, Solutions, Term

FORM = {"Content-Type": "application/x-www-form-urlencoded; charset=UTF-8"}

Dataset = Sequence[tuple[str, str]]
"""The parameters that say which graphs a query sees."""

_RESULTS = "application/sparql-results+json, application/sparql-results+xml;q=0.8"
_DATASET_PARAMETER = re.compile(r"(?<=[?&])(?:(?:default|named)-graph-uri|union-default-graph)\b[^&#]*&?")


class Answer(NamedTuple):
    """A response's body, and the row cap that its headers admit to."""

    body: Spool[bytes]
    cap: int | None


class QueryService:
    """The URL that takes queries."""

    def __init__(self, url: str, max_size: int) -> None:
        # Servers differ on whether a form's parameters replace those of the URL, so all go into one place.
        in_url = parse_qsl("".join(_DATASET_PARAMETER.findall(url)), keep_blank_values=True)
        self.own_dataset = [(name, value) for name, value in in_url if value or name.startswith("union")]
        self.client = Client(_DATASET_PARAMETER.sub("", url).rstrip("?&"), logs_in=True, timeout=STORE_TIMEOUT)
        self.name = self.client.name
        self.is_virtuoso = False
        self._max_size = max_size
        self._takes_post = True

    def fetch(self, text: str, dataset: Dataset, accept: str = _RESULTS) -> Answer:
        try:
            return self._fetch([("query", text), *dataset], accept)
        except HttpError as error:
            if error.status != 405 or not self._takes_post:
                raise
        self._takes_post = False
        return self.fetch(text, dataset, accept)

    def select(self, text: str, dataset: Dataset) -> Solutions:
        return self.solutions(self.fetch(text, dataset).body)

    def triples(self, text: str, dataset: Dataset) -> Iterator[Solution]:
        with self.fetch(text, dataset, "text/turtle, application/n-triples").body as body:
            for quads in parse_quads(Input(self.name, iter(body)), RdfFormat.TURTLE, lenient=True):
                yield from (tuple(map(Term.of, quad.triple)) for quad in quads)

    def _fetch(self, parameters: list[tuple[str, str]], accept: str) -> Answer:
        """Take the whole answer off the wire first, so that a slow reader cannot time the connection out."""
        if self._takes_post:
            form = urlencode(parameters, errors="replace").encode()
            request = self.client.request("POST", headers={**FORM, "Accept": accept}, body=form)
        else:
            request = self.client.request("GET", parameters, {"Accept": accept})
        with request as response:
            headers = response.headers
            if response.status == 206 or not headers.get("X-SQL-State", "0").startswith("0"):
                said = headers.get("X-SQL-Message") or headers.get("X-SQL-State") or "206 Partial Content"
                raise self.client.error(f"the endpoint gave up half-way: {said}; try --page-size", "cut-off")
            body = Spool[bytes]()
            body.extend(limited(decompress(response.chunks(), self.name), self._max_size, self.name))
        cap = headers.get("X-SPARQL-MaxRows", "")
        self.is_virtuoso |= headers.get("Server", "").startswith("Virtuoso")
        return Answer(body, int(cap) if cap.isdecimal() and int(cap) else None)

    def solutions(self, body: Spool[bytes]) -> Solutions:
        result = self.parse(body)
        if isinstance(result, bool):
            raise self.client.error("the endpoint answered a SELECT query with yes or no; check the URL")
        return result

    def parse(self, body: Spool[bytes]) -> Solutions | bool:
        head, _ = peek(iter(body), HEAD_SIZE)
        syntax = result_syntax(head)
        if syntax is None:
            said = server_message(self.client.redact(head.decode(errors="replace"))) or "nothing"
            kind = "an HTML page" if b"<html" in head.lower() else "no query result"
            raise self.client.error(f"the answer is {kind}; check the URL. The endpoint says: {said}")
        try:
            result = read_results(body, syntax, self.name)
        except DumpError as error:
            raise self._with_last_words(error, body) from None
        return result if isinstance(result, bool) else Solutions(result.names, self._explained(result.rows, body))

    def _explained(self, rows: Iterator[Solution], body: Spool[bytes]) -> Iterator[Solution]:
        with body:
            try:
                yield from rows
            except DumpError as error:
                raise self._with_last_words(error, body) from None

    def _with_last_words(self, error: DumpError, body: Spool[bytes]) -> Exception:
        """Add the end of a damaged answer to its error. Wikidata appends a stack trace to a result that timed out."""
        tail = b""
        for chunk in body:
            tail = (tail + chunk)[-65536:]
        text = self.client.redact(tail.decode(errors="replace"))
        trace = re.search(r"(?<![\w.])(?:[a-z]\w*+\.)++\w*(?:Exception|Error)\b.*", text)
        said = server_message(trace[0]) if trace else "…" + " ".join(text.split())[-150:]
        return self.client.error(f"{error.message}, perhaps with --page-size. The answer ends: {said}", "cut-off")
