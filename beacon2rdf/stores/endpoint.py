"""A SPARQL endpoint whose answers are whole and mean what the query means there, or are errors.

`docs/stores.md` lists the traps.
"""

import re
from collections.abc import Iterator
from functools import cached_property, partial

from ..model.errors import HttpError, OptionError
from ..model.findings import Findings
from ..model.options import DEFAULT_MAX_SIZE
from ..origins.solutions import Solution, Solutions, SpooledSolutions
from ..origins.terms import term_text
from .construct_queries import construct
from .interfaces import TRIPLE_COLUMNS, ResultForm
from .paging import VIRTUOSO_SORT_LIMIT, Pager
from .protocol import Dataset, QueryService
from .query_text import PREFIXES, Query
from .refusals import NO_NAMED_GRAPHS, is_refusal

_VIRTUOSO_PAGE = 10_000
_CAPS_ON_TRIPLES = (1_000, 10_000, 10_001, 100_000)


class Endpoint:
    """A server that answers SPARQL queries."""

    def __init__(
        self, url: str, findings: Findings, page_size: int | None = None, max_size: int = DEFAULT_MAX_SIZE
    ) -> None:
        if page_size is not None and page_size < 1:
            raise OptionError("--page-size must be at least 1")
        self._service = QueryService(url, max_size)
        self.name = self._service.name
        self._findings = findings
        self._page_size = page_size
        self._namespaces: dict[str, str | None] = {}

    def close(self) -> None:
        self._service.client.close()

    def run(self, query: Query, graph: str | None = None, form: ResultForm = ResultForm.SEQUENCE) -> Solutions | bool:
        lacking = (name for name in query.undeclared_prefixes if name in PREFIXES and not self.namespace(name))
        query = query.declaring({name: PREFIXES[name] for name in lacking})
        dataset = [("default-graph-uri", graph), ("named-graph-uri", graph)] if graph else self._service.own_dataset
        if dataset or query.names_graphs:
            return self._answer(query, dataset, form)
        # Oxigraph needs telling to look in named graphs; other stores ignore the parameter.
        answer = self._answer(query, [("union-default-graph", "")], form)
        if not (answer if isinstance(answer, bool) else answer.size):
            self._hint_at_graphs()
        return answer

    def _answer(self, query: Query, dataset: Dataset, form: ResultForm) -> SpooledSolutions | bool:
        if query.form == "SELECT":
            return self._select(dataset, query, form)
        if query.form == "CONSTRUCT":
            return _as_answer(construct(query, partial(self._select, dataset), self.namespace))
        if query.form == "DESCRIBE":
            return self._describe(query, dataset)
        return self._service.fetch(query.text, dataset).result

    def run_own(self, query: Query, names_graph: bool) -> Solutions:
        return self._select([] if names_graph else self._service.own_dataset, query, ResultForm.SET)

    def hides_named_graphs(self) -> bool:
        return not self._service.own_dataset and bool(self._some_graph) and self._service.software != "Virtuoso"

    def namespace(self, prefix: str) -> str | None:
        if prefix not in self._namespaces and re.fullmatch(r"(?:[^\W\d_][\w.-]*)?", prefix):
            iri = self._probe(f"SELECT ({prefix}:x AS ?iri) WHERE {{ }}", rf"prefix|namespace|\b{re.escape(prefix)}:")
            self._namespaces[prefix] = iri.removesuffix("x") if iri not in ("", f"{prefix}:x") else None
        return self._namespaces.get(prefix)

    @cached_property
    def _some_graph(self) -> str:
        """The IRI of any one named graph, or "" if the server has none."""
        return self._probe("SELECT ?g WHERE { GRAPH ?g { ?s ?p ?o } } LIMIT 1", NO_NAMED_GRAPHS)

    def _probe(self, text: str, refusal: str) -> str:
        """Return a query's one value, or "" if it has none or the server refuses this kind of query."""
        try:
            rows = list(self._service.select(text, []).rows)
        except HttpError as error:
            if is_refusal(error, refusal):
                return ""
            raise
        return term_text(rows[0][0]) if rows and rows[0] else ""

    def _select(self, dataset: Dataset, query: Query, form: ResultForm) -> SpooledSolutions:
        """Return the whole result: in one answer if the server gives it so, else in pages."""
        pager = partial(Pager, partial(self._service.select, dataset=dataset), self._service.client.error)
        if self._page_size:
            return pager(self._page_size).whole(query, form)
        try:
            answer = self._service.fetch(query.text, dataset)
        except HttpError as error:
            if VIRTUOSO_SORT_LIMIT not in error.message:
                raise
            return pager(_VIRTUOSO_PAGE).whole(query, form)
        if answer.cap and (query.limit is None or query.limit > answer.cap):
            return pager(answer.cap).whole(query, form)
        if self._service.software == "Oxigraph":  # It has no cap that could be set.
            return self._service.solutions(answer)
        return pager().completed(self._service.solutions(answer), query, form, self._findings.at(None))

    def _describe(self, query: Query, dataset: Dataset) -> SpooledSolutions:
        answer = _as_answer(self._service.triples(query.text, dataset))
        if answer.size in _CAPS_ON_TRIPLES:
            message = f"exactly {answer.size:,} triples, as if the endpoint had capped them; use CONSTRUCT"
            self._findings.add("maybe-capped", message)
        return answer

    def _hint_at_graphs(self) -> None:
        if graph := self._some_graph:
            cause = f"the server has named graphs, such as {graph}, which it may leave out of the default graph"
            self._findings.add(
                "empty-answer", f"the query found nothing, and {cause}; try --graph, or GRAPH ?g {{ … }}"
            )


def _as_answer(triples: Iterator[Solution]) -> SpooledSolutions:
    return SpooledSolutions(TRIPLE_COLUMNS, Solutions.of_rows(TRIPLE_COLUMNS, triples).blocks)
