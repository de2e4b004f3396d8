"""Running SPARQL on the embedded store or an endpoint."""

import os
from collections.abc import Iterator
from contextlib import closing

from ..io.secrets import public_url
from ..model.findings import Findings
from ..model.options import DEFAULT_MAX_SIZE
from ..origins.solutions import Solutions, SpooledSolutions
from ..origins.terms import term_text
from ..stores.construct_queries import each_once
from ..stores.query_text import Query
from ..uris.option_checks import require_iri
from .support.origins import open_queryable


def query(
    text: str | os.PathLike[str],
    *,
    store: str | os.PathLike[str] | None = None,
    endpoint: str | None = None,
    graph: str | None = None,
    page_size: int | None = None,
) -> "QueryResult":
    """Run a query, given as text or as a file. When this returns, the result is whole and the store closed."""
    require_iri("--graph", graph)
    parsed, findings = Query.given(text), Findings(public_url(endpoint or ""))
    with closing(open_queryable(store, endpoint, findings, page_size, DEFAULT_MAX_SIZE)) as queryable:
        answer = queryable.run(parsed, graph)
        if parsed.form != "SELECT" and not isinstance(answer, bool):
            answer = Solutions.of_rows(answer.names, each_once(answer.rows))
        return QueryResult(answer, findings)


class QueryResult:
    """The answer to a query. It is true if it has rows, or if it is the yes to an ASK query.

    Iterating gives each row as a dictionary from the `names` to their values as text, with None for an unbound one.
    """

    def __init__(self, answer: Solutions | bool, findings: Findings) -> None:
        self.names = [] if isinstance(answer, bool) else answer.names
        self.findings = findings
        self._answer = (
            answer if isinstance(answer, bool | SpooledSolutions) else SpooledSolutions(self.names, answer.blocks)
        )

    def __bool__(self) -> bool:
        return self._answer if isinstance(self._answer, bool) else self._answer.size > 0

    def __iter__(self) -> Iterator[dict[str, str | None]]:
        for row in () if isinstance(self._answer, bool) else self._answer.rows:
            yield {name: None if node is None else term_text(node) for name, node in zip(self.names, row, strict=True)}


def answer_of(result: QueryResult) -> Solutions | bool:
    """Return the answer with the kinds of its terms."""
    return result._answer
