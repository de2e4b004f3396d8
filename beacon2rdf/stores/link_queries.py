"""A store as an origin. Users need not write a query: we fetch what a file's reader would look at."""

import json
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain

from ..bulk.spool import Spool
from ..fields.values import label_predicate
from ..origins.contents import Contents
from ..origins.graphs.labels import text_predicates
from ..origins.graphs.link_predicates import absent_relation, choose_relations
from ..origins.graphs.triples import TriplesByPredicate
from ..origins.graphs.triples_to_rows import empty_graph
from ..origins.graphs.void_to_meta import DescribedDatasets
from ..origins.identifiers import IdentifierSelector
from ..origins.records.tables.query_results import solutions_to_columns
from ..origins.records.tables.table_records import Table
from ..origins.relations import meanings, prefix_of
from ..origins.request import Request
from ..origins.terms import Solution, Solutions, Statement, Term, term_text
from .interfaces import Queryable, ResultForm, Scope
from .query_text import Query
from .unfinished_graphs import check_loads_finished

_PARTS = (
    "void:subjectsTarget, void:objectsTarget, dcterms:publisher, dcterms:creator, dcat:distribution, "
    "dcat:contactPoint, schema:additionalProperty"
)
_TRIPLES_SAMPLED = 100_000


def read_store(store: Queryable, query: Query | None, request: Request, stack: ExitStack) -> Contents:
    """Fetch what the user's query selects, else the triples of the relations, the PREFIX or the graph."""
    prefixes = filter(None, map(prefix_of, request.relations))
    declared = {prefix: namespace for prefix in prefixes if (namespace := store.namespace(prefix))}
    triples = empty_graph(request, stack)
    triples.declare(declared)
    if not query:
        _fetch_links(store, request, triples)
        return Contents(triples)
    answer = store.run(query, request.graph, ResultForm.BAG)
    assert isinstance(answer, Solutions)
    if query.form == "SELECT":
        table = Table(stack.enter_context(Spool()))
        for chunk in solutions_to_columns(answer, request.findings):
            table.add(chunk, store.name)
        contents = Contents(record_sets=[table], prefixes={prefix: [iri] for prefix, iri in declared.items()})
    else:
        triples.add(answer.statements())
        contents = Contents(triples)
    check_loads_finished(store, request, (), query)
    return contents


def _fetch_links(store: Queryable, request: Request, triples: TriplesByPredicate) -> None:
    relations = [iri for written in request.relations for iri in meanings(written, triples.prefixes)]
    check_loads_finished(store, request, relations, None)
    scope = Scope(store, request.graph)
    if request.relations or (request.sources and not request.graph):
        _LinkQueries(scope, request).fetch(triples)
    else:
        triples.add(scope.select("?s ?p ?o", scope.around("?s ?p ?o")).statements())


class _LinkQueries:
    """Fetches some relations' triples, their description, and the texts of their targets."""

    def __init__(self, scope: Scope, request: Request) -> None:
        self._scope = scope
        self._request = request

    def fetch(self, triples: TriplesByPredicate) -> None:
        request = self._request
        asked = {written: meanings(written, triples.prefixes) for written in request.relations}
        relations = list(dict.fromkeys(chain(*asked.values()))) or self._relations_under(request.sources)
        triples.add(self._statements(self._description(relations)))
        datasets = DescribedDatasets(triples)
        dataset = datasets.dataset_of(relations)
        for relation in relations:
            pairs = self._scope.select("?s ?o", self._scope.around(f"?s <{relation}> ?o")).rows
            triples.add(_with_predicate(relation, pairs))
        described = datasets.predicates(dataset) if dataset else []
        for written, iris in asked.items():
            if not any(iri in triples.counts or iri in described for iri in iris):
                raise absent_relation(written, self._predicates(), request)
        if request.wants_texts:
            annotations = {
                label_predicate({**(datasets.fields(dataset) if dataset else {}), **request.given}),
                label_predicate(request.given),
            }
            wanted = {iri for name in annotations for iris in text_predicates(name).values() for iri in iris}
            triples.add(self._texts(relations, wanted - set(relations)))

    def _statements(self, pattern: str) -> Iterator[Statement]:
        return self._scope.select("?s ?p ?o", pattern).statements()

    def _description(self, relations: list[str]) -> str:
        """Return the pattern for the dataset's description, with its sets, agents and other parts."""
        # In a whole store, only a linkset with these very predicates can be meant.
        is_dataset = (
            "VALUES ?class { void:Linkset void:Dataset dcat:Dataset } ?dataset a ?class"
            if self._request.graph
            else f"VALUES ?relation {{ {_iris(relations)} }} ?dataset void:linkPredicate ?relation"
        )
        own = self._scope.around(f"{is_dataset.replace('?dataset', '?s')} . ?s ?p ?o")
        parts = self._scope.around(f"{is_dataset} . ?dataset ?role ?s . FILTER (?role IN ({_PARTS})) ?s ?p ?o")
        return f"{{ {own} }} UNION {{ {parts} }}"

    def _texts(self, relations: list[str], predicates: set[str]) -> Iterator[Statement]:
        """Fetch the literals of the links' targets. Each target is looked at once, however many links share it."""
        as_subject, as_object = "?s <{}> ?other", "?other <{}> ?s"
        if self._request.sources:
            shapes = [as_subject, as_object]  # Under a PREFIX, either end may turn out to be the target.
        else:
            shapes = [as_subject] if self._request.invert else [as_object]
        patterns = (self._scope.around(shape.format(relation)) for relation in relations for shape in shapes)
        ends = " UNION ".join(f"{{ {pattern} }}" for pattern in patterns)
        wanted = ", ".join(f"<{iri}>" for iri in sorted(predicates))
        texts = f"{self._scope.around('?s ?p ?o')} FILTER (?p IN ({wanted}) && isLiteral(?o))"
        if self._scope.store.pages_subqueries():
            return self._statements(f"{{ SELECT DISTINCT ?s {{ {ends} }} }} {texts}")
        return self._scope.select("DISTINCT ?s ?p ?o", f"{{ {ends} }} {texts}").statements()

    def _relations_under(self, selector: IdentifierSelector | None) -> list[str]:
        """Choose the links' predicates by the rules for files, among the triples that may fit PREFIX."""
        assert selector
        places, authority = _regex(selector.places), selector.authority
        tests = [f"REGEX(STR(?s), {places})", f"REGEX(STR(?o), {places})"]
        tests.append(f'(isLiteral(?o) && REGEX(STR(?p), {_regex("|".join(selector.names) or "^$")}, "i"))')
        if authority and authority.is_distinctive:
            tests.append(f"(isLiteral(?o) && REGEX(STR(?o), {_regex(f'^({authority.identifier})$')}))")
        with ExitStack() as stack:
            found = empty_graph(self._request, stack)
            found.add(self._statements(f"{self._scope.around('?s ?p ?o')} FILTER ({' || '.join(tests)})"))
            return choose_relations(found, DescribedDatasets(found), self._request)

    def _predicates(self) -> dict[str, int]:
        """Count the predicates in a sample. Counting all would time out on a large store."""
        sample = f"{{ SELECT ?p {{ {self._scope.around('?s ?p ?o')} }} LIMIT {_TRIPLES_SAMPLED} }}"
        rows = self._scope.select("?p (COUNT(*) AS ?n)", sample, "GROUP BY ?p").rows
        return {term_text(name): int(term_text(count)) for name, count in rows if term_text(count).isdecimal()}


def _with_predicate(predicate: str, pairs: Iterable[Solution]) -> Iterator[Statement]:
    node = Term(predicate, "uri")
    return Solutions([], ((subject, node, value) for subject, value in pairs)).statements()


def _iris(iris: Iterable[str]) -> str:
    return " ".join(f"<{iri}>" for iri in iris)


def _regex(expression: str) -> str:
    """Return the expression as a SPARQL string, without the syntax that only Python has."""
    return json.dumps(expression.replace("(?:", "(").replace("}+", "}").replace("\\-", "-"))
