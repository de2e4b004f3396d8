"""A SPARQL endpoint whose answers are whole, or are errors. `docs/stores.md` lists the traps."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

import pyoxigraph
from pyoxigraph import BlankNode, QueryTriples, RdfFormat

from ..bulk.spill import Spool
from ..io.compression import decompress, peek
from ..io.decoding import HEAD_SIZE
from ..io.http import STORE_TIMEOUT, Client, HttpError, server_message
from ..io.inputs import Input, limited
from ..model.errors import DumpError, OptionError
from ..model.findings import Findings
from ..model.options import DEFAULT_MAX_SIZE
from ..origins.graphs.parsing import parse_quads
from ..origins.records.query_results import read_results, result_syntax
from ..origins.terms import Solution, Solutions, Term
from .base import TRIPLE_COLUMNS
from .query_text import Query

FORM = {"Content-Type": "application/x-www-form-urlencoded; charset=UTF-8"}

_RESULTS = "application/sparql-results+json, application/sparql-results+xml;q=0.8"
_USUAL_CAPS = (1_000, 10_000, 100_000)
_VIRTUOSO_SORT_LIMIT = "SR353"
_VIRTUOSO_PAGE = 10_000
_VARIABLE = "urn:x-variable:"

Rows = Iterator[Solution]


class _Answer(NamedTuple):
    """A response's body, and the row cap that its headers admit to."""

    body: Spool[bytes]
    cap: int | None


class Endpoint:
    """A server of the SPARQL 1.1 Protocol."""

    def __init__(
        self, url: str, findings: Findings, page_size: int | None = None, max_size: int = DEFAULT_MAX_SIZE
    ) -> None:
        if page_size is not None and page_size < 1:
            raise OptionError("--page-size must be at least 1")
        self._client = Client(url, logs_in=True, timeout=STORE_TIMEOUT)
        self.name = self._client.name
        self._findings = findings
        self._page_size = page_size
        self._max_size = max_size
        self._is_virtuoso = False

    def close(self) -> None:
        self._client.close()

    def run(self, query: Query, graph: str | None = None) -> Solutions | bool:
        # Oxigraph needs telling to look in named graphs; other stores do so anyway and ignore the parameter.
        dataset = {"default-graph-uri": graph} if graph else {} if query.names_graphs else {"union-default-graph": ""}
        match query.form:
            case "SELECT":
                return self._select(query, dataset)
            case "CONSTRUCT":
                return Solutions(TRIPLE_COLUMNS, self._construct(query, dataset))
            case "DESCRIBE":
                return Solutions(TRIPLE_COLUMNS, self._describe(query, dataset))
        return self._parse(self._fetch(query.text, dataset).body)

    def namespace(self, prefix: str) -> str | None:
        if not re.fullmatch(r"[\w.-]*", prefix):
            return None
        try:
            rows = list(self._solutions(self._fetch(f"SELECT ({prefix}:x AS ?iri) WHERE {{ }}", {}).body).rows)
        except HttpError:
            return None
        return rows[0][0].value.removesuffix("x") if rows and rows[0][0] else None

    def _select(self, query: Query, dataset: dict[str, str]) -> Solutions:
        size = self._page_size
        if size is None:
            try:
                answer = self._fetch(query.text, dataset)
            except HttpError as error:
                if _VIRTUOSO_SORT_LIMIT not in error.message:
                    raise
                size, self._is_virtuoso = _VIRTUOSO_PAGE, True
            else:
                if answer.cap is None or (query.limit is not None and query.limit <= answer.cap):
                    names, rows = self._solutions(answer.body)
                    return Solutions(names, self._watch_for_cap(rows, query.limit))
                answer.body.close()
                size = answer.cap
        names, rows = self._solutions(self._fetch(query.unsorted(limit=1), dataset).body)
        list(rows)
        return Solutions(names, self._pages(query, names, dataset, size))

    def _watch_for_cap(self, rows: Rows, limit: int | None) -> Rows:
        count = 0
        for count, row in enumerate(rows, 1):  # noqa: B007
            yield row
        if count in _USUAL_CAPS and count != limit:
            message = f"exactly {count:,} rows, as if the endpoint had capped them; --page-size {count} fetches all"
            self._findings.add("maybe-capped", message)

    def _pages(self, query: Query, names: list[str], dataset: dict[str, str], size: int) -> Rows:
        """Each page starts with the last row of the one before, which proves that no row has slipped between them.

        A short page may be capped, so only a page with nothing new ends the result.
        """
        done, last = 0, None
        while query.limit is None or done < query.limit:
            overlap = min(done, 1)
            wanted = max(size, 2) if query.limit is None else min(max(size, 2), query.limit - done + overlap)
            columns, page = self._page(query, names, dataset, done - overlap, wanted)
            places = [columns.index(name) if name in columns else None for name in names]
            rows = [tuple(None if place is None else row[place] for place in places) for row in page]
            if len(rows) > wanted or (last and (not rows or _comparable(rows[0]) != _comparable(last))):
                raise self._client.error(
                    "the result changed between two pages; try again when the data is at rest", "cut-off"
                )
            if len(rows) == overlap:
                return
            yield from rows[overlap:]
            done, last = done + len(rows) - overlap, rows[-1]

    def _page(self, query: Query, names: list[str], dataset: dict[str, str], start: int, size: int) -> Solutions:
        try:
            return self._solutions(self._fetch(query.page(names, start, size, self._is_virtuoso), dataset).body)
        except HttpError as error:
            if self._is_virtuoso or _VIRTUOSO_SORT_LIMIT not in error.message:
                raise
        self._is_virtuoso = True
        return self._page(query, names, dataset, start, size)

    def _construct(self, query: Query, dataset: dict[str, str]) -> Rows:
        """Virtuoso caps a CONSTRUCT result without a word, so we select the variables and fill the template here."""
        template, variables, selection = query.split_construct()
        stand_ins = " ".join(f"VALUES ?{name} {{ <{_VARIABLE}{name}> }}" for name in variables)
        try:
            filled = pyoxigraph.Store().query(f"{query.prologue}CONSTRUCT {template} WHERE {{ {stand_ins} }}")
        except SyntaxError as error:
            raise DumpError(f"the CONSTRUCT template is not valid SPARQL: {error}") from None
        assert isinstance(filled, QueryTriples)
        patterns = sorted((tuple(map(Term.of, triple)) for triple in filled), key=str)
        blanks = {node for pattern in patterns for node in pattern if node and node.kind == "bnode"}
        names, rows = self._select(selection, dataset)
        keys = [Term(_VARIABLE + name, "uri") for name in names]
        unbound: dict[Term | None, Term | None] = dict.fromkeys(Term(_VARIABLE + name, "uri") for name in variables)
        for row in rows:
            values = unbound.copy()
            values.update(zip(keys, row, strict=True))
            values.update((blank, Term.of(BlankNode())) for blank in blanks)
            triples = (tuple(values.get(node, node) for node in pattern) for pattern in patterns)
            yield from (triple for triple in triples if None not in triple)

    def _describe(self, query: Query, dataset: dict[str, str]) -> Rows:
        with self._fetch(query.text, dataset, "text/turtle, application/n-triples").body as body:
            for quads in parse_quads(Input(self.name, iter(body)), RdfFormat.TURTLE, lenient=True):
                yield from (tuple(map(Term.of, quad.triple)) for quad in quads)

    def _fetch(self, text: str, dataset: dict[str, str], accept: str = _RESULTS) -> _Answer:
        """Take the whole answer off the wire first, so that a slow reader cannot time the connection out."""
        form = urlencode({"query": text, **dataset}).encode()
        with self._client.request("POST", headers={**FORM, "Accept": accept}, body=form) as response:
            headers = response.headers
            if response.status == 206 or not headers.get("X-SQL-State", "0").startswith("0"):
                said = headers.get("X-SQL-Message") or headers.get("X-SQL-State") or "206 Partial Content"
                raise self._client.error(f"the endpoint gave up half-way: {said}; try --page-size", "cut-off")
            body = Spool[bytes]()
            for chunk in limited(decompress(response.chunks(), self.name), self._max_size, self.name):
                body.append(chunk)
        cap = headers.get("X-SPARQL-MaxRows", "")
        self._is_virtuoso |= headers.get("Server", "").startswith("Virtuoso")
        return _Answer(body, int(cap) if cap.isdecimal() and int(cap) else None)

    def _solutions(self, body: Spool[bytes]) -> Solutions:
        result = self._parse(body)
        if isinstance(result, bool):
            raise self._client.error("the endpoint answered a SELECT query with yes or no; check the URL")
        return result

    def _parse(self, body: Spool[bytes]) -> Solutions | bool:
        head, _ = peek(iter(body), HEAD_SIZE)
        syntax = result_syntax(head)
        if syntax is None:
            said = server_message(self._client.redact(head.decode(errors="replace"))) or "nothing"
            kind = "an HTML page" if b"<html" in head.lower() else "no query result"
            raise self._client.error(f"the answer is {kind}; check the URL. The endpoint says: {said}")
        try:
            result = read_results(body, syntax, self.name)
        except DumpError as error:
            raise self._with_last_words(error, body) from None
        return result if isinstance(result, bool) else Solutions(result.names, self._explained(result.rows, body))

    def _explained(self, rows: Rows, body: Spool[bytes]) -> Rows:
        with body:
            try:
                yield from rows
            except DumpError as error:
                raise self._with_last_words(error, body) from None

    def _with_last_words(self, error: DumpError, body: Spool[bytes]) -> Exception:
        """Wikidata appends a stack trace to a result that timed out."""
        tail = b""
        for chunk in body:
            tail = (tail + chunk)[-65536:]
        text = self._client.redact(tail.decode(errors="replace"))
        trace = re.search(r"(?<![\w.])(?:[a-z]\w*+\.)++\w*(?:Exception|Error)\b.*", text)
        said = server_message(trace[0]) if trace else "…" + " ".join(text.split())[-150:]
        return self._client.error(f"{error.message}, perhaps with --page-size. The answer ends: {said}", "cut-off")


def _comparable(row: Solution) -> list[Term | bool | None]:
    """Blank nodes may be labelled anew in each answer."""
    return [(node and node.kind == "bnode") or node for node in row]
