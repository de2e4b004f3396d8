"""A store as an origin. Users need not write a query: we fetch what a file's reader would look at.

Engines differ most in how they plan joins and filters, and least in how they scan one predicate. So links and texts are
fetched a predicate at a time, and joined here.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from itertools import chain

from ..bulk.spool import Spool
from ..fields.values import label_predicate
from ..model.errors import DumpError
from ..model.vocabulary import PREDICATE, REIFYING
from ..origins.contents import Contents
from ..origins.graphs.classes import asked_classes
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
from ..origins.solutions import Solutions
from ..origins.terms import Statement, term_text
from .interfaces import Queryable, ResultForm, Scope, union
from .query_text import Query
from .typed_links import LinkPatterns
from .unfinished_graphs import check_loads_finished

_PARTS = (
    "void:subjectsTarget|void:objectsTarget|dcterms:publisher|dcterms:creator|dcat:distribution|"
    "dcat:contactPoint|schema:additionalProperty"
)
_TRIPLES_SAMPLED, _FITTING_SAMPLED = 100_000, 2000
_TEXTS_FETCHED_PER_LINK, _TEXTS_SCANNED_PER_LINK, _TEXTS_ANYWAY = 3, 100, 10_000


def read_store(store: Queryable, query: Query | None, request: Request, stack: ExitStack) -> Contents:
    """Fetch what the user's query selects, else the triples of the relations, the PREFIX or the graph."""
    prefixes = filter(None, map(prefix_of, [*request.relations, *request.types]))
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
        links = LinkPatterns(self._scope, asked_classes(request, triples.prefixes), relations, request)
        for relation in relations:
            triples.add_pairs(relation, self._scope.select("?s ?o", links.of(relation)))
        if request.types:
            self._note_selection(triples, relations, links)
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
            self._fetch_statements(triples, relations)
            self._fetch_texts(triples, links, relations, sorted(wanted - set(relations)))

    def _note_selection(self, triples: TriplesByPredicate, relations: list[str], links: LinkPatterns) -> None:
        """Tell a relation that the store lacks from one of which --type has left nothing."""
        triples.has_only_typed_links = True
        empty = [relation for relation in relations if relation not in triples.counts]
        counts = self._scope.counts([self._scope.around(f"?s <{relation}> ?o") for relation in empty], 1)
        triples.counts.update({relation: 0 for relation, count in zip(empty, counts, strict=True) if count})
        if any(counts) and len(empty) == len(relations):
            raise links.refusal([])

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
        parts = self._scope.around(f"{is_dataset} . ?dataset {_PARTS} ?s . ?s ?p ?o")
        return f"{{ {own} }} UNION {{ {parts} }}"

    def _fetch_statements(self, triples: TriplesByPredicate, relations: list[str]) -> None:
        """Fetch the statements that stand for links. A blank node would have another name in the next answer."""
        for relation in relations:
            pattern = f"?statement rdf:predicate <{relation}> ; rdf:subject ?s ; rdf:object ?o FILTER isIRI(?statement)"
            for block in self._scope.select("?statement ?s ?o", self._scope.around(pattern)).blocks:
                statements, sources, targets = (block.column(name).texts for name in ("statement", "s", "o"))
                parts = zip(REIFYING, (sources, [relation] * block.size, targets), strict=True)
                triples.add_groups({(predicate, None): (statements, objects) for predicate, objects in parts})

    def _fetch_texts(
        self, triples: TriplesByPredicate, links: LinkPatterns, relations: list[str], predicates: list[str]
    ) -> None:
        """Fetch all literals of each predicate. Only where most would be of no use does the server pick them."""
        scope, size = self._scope, sum(triples.counts[relation] for relation in [*relations, PREDICATE])
        most_scanned = _TEXTS_SCANNED_PER_LINK * size + _TEXTS_ANYWAY
        patterns = [scope.around(f"?s <{predicate}> ?o") for predicate in predicates]
        for predicate, pattern, count in zip(predicates, patterns, scope.counts(patterns, most_scanned), strict=True):
            if count > _TEXTS_FETCHED_PER_LINK * size + _TEXTS_ANYWAY or count == most_scanned:
                targets = self._targets(links, relations, PREDICATE in triples.counts)
                joined = f"{targets} {scope.apart('?s ?o', pattern) if count < most_scanned else pattern}"
                triples.add_pairs(predicate, scope.select("DISTINCT ?s ?o", f"{joined} FILTER isLiteral(?o)"))
            elif count:
                triples.add_pairs(predicate, scope.select("?s ?o", f"{pattern} FILTER isLiteral(?o)"))

    def _targets(self, links: LinkPatterns, relations: list[str], has_statements: bool) -> str:
        """Return a pattern in which ?s is a link's target, or a statement that stands for the link."""
        as_subject, as_object = ("?s", "?other"), ("?other", "?s")
        if self._request.sources:
            shapes = [as_subject, as_object]  # Under a PREFIX, either end may turn out to be the target.
        else:
            shapes = [as_subject] if self._request.invert else [as_object]
        patterns = [links.of(relation, *shape) for relation in relations for shape in shapes]
        if has_statements:
            patterns += (self._scope.around(f"?s rdf:predicate <{relation}>") for relation in relations)
        return union(patterns)

    def _relations_under(self, selector: IdentifierSelector | None) -> list[str]:
        """Choose the links' predicates by the rules for files, among the triples that may fit PREFIX."""
        assert selector
        places, authority = _regex(selector.places), selector.authority
        tests = [f"REGEX(STR(?s), {places})", f"REGEX(STR(?o), {places})"]
        tests.append(f'(isLiteral(?o) && REGEX(STR(?p), {_regex("|".join(selector.names) or "^$")}, "i"))')
        if authority and authority.is_distinctive:
            tests.append(f"(isLiteral(?o) && REGEX(STR(?o), {_regex(f'^({authority.identifier})$')}))")
        pattern, may_fit = self._scope.around("?s ?p ?o"), f"({' || '.join(tests)})"
        sample = self._scope.select("?s ?p ?o", f"{pattern} FILTER {may_fit}", f"LIMIT {_FITTING_SAMPLED}")
        # A sample names the links' predicate. All that is then left to show is that no other could be meant.
        with ExitStack() as stack, suppress(DumpError):
            found = empty_graph(self._request, stack)
            found.add(sample.statements())
            others = [f"!sameTerm(?p, <{relation}>)" for relation in self._chosen(found)]
            found.add(self._statements(f"{pattern} FILTER ({' && '.join([*others, may_fit])})"))
            return self._chosen(found)
        with ExitStack() as stack:
            found = empty_graph(self._request, stack)
            found.add(self._statements(f"{pattern} FILTER {may_fit}"))
            return self._chosen(found)

    def _chosen(self, found: TriplesByPredicate) -> list[str]:
        return choose_relations(found, DescribedDatasets(found), self._request)

    def _predicates(self) -> dict[str, int]:
        """Count the predicates in a sample. Counting all would time out on a large store."""
        sample = f"{{ SELECT ?p {{ {self._scope.around('?s ?p ?o')} }} LIMIT {_TRIPLES_SAMPLED} }}"
        rows = self._scope.select("?p (COUNT(*) AS ?n)", sample, "GROUP BY ?p").rows
        return {term_text(name): int(term_text(count)) for name, count in rows if term_text(count).isdecimal()}


def _iris(iris: Iterable[str]) -> str:
    return " ".join(f"<{iri}>" for iri in iris)


def _regex(expression: str) -> str:
    """Return the expression as a SPARQL string, without the syntax that only Python has."""
    return json.dumps(expression.replace("(?:", "(").replace("}+", "}").replace("\\-", "-"))
