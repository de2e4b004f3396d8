"""The embedded store: an ordinary Oxigraph folder, with one small file that says which layout of graphs it has."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, filterfalse
from pathlib import Path
from typing import IO

from pyoxigraph import NamedNode, Quad, QuerySolutions, QueryTriples, RdfFormat, Store

from ..bulk.spool import temporary_file, temporary_space
from ..io.nesting_guard import MAX_DEPTH, too_deep
from ..model.errors import AccessError, DumpError
from ..model.text import plural
from ..origins.solutions import Solution, Solutions
from ..origins.terms import Term
from .interfaces import TRIPLE_COLUMNS, ResultForm, StagedDump, data_block, lines_of
from .query_text import PREFIXES, Query, invalid_sparql

FORMAT_VERSION = 1
VERSION_FILE = "BEACON2RDF_FORMAT"

_MOST_OPERATORS = 3000
_FEW_TRIPLES = 2000
_HAS_BLANK_NODE = re.compile(rb"_:|<[^>]*> <[^>]*> (?:_:|<<)")


class GatheredDumps:
    """The graphs of several small dumps, as N-Quads in memory. The store reads those without Python's lock."""

    def __init__(self) -> None:
        self.triples: dict[str, int] = {}
        self.openings: list[bytes] = []
        self.links: list[bytes] = []
        self.closings: list[bytes] = []

    def add(self, graph: str, staged: StagedDump) -> None:
        self.triples[graph] = staged.triples
        staged.links.seek(0)
        for quads, triples in zip(
            (self.openings, self.links, self.closings),
            (staged.opening, staged.links.read(), staged.closing),
            strict=True,
        ):
            quads.append(triples.replace(b" .\n", f" <{graph}> .\n".encode()))


class Embedded:
    """An Oxigraph store in this process."""

    def __init__(self, store: Store, name: str) -> None:
        self._store = store
        self._is_changed = False
        self.name = name

    @classmethod
    def open(cls, folder: str | os.PathLike[str], create: bool = False) -> "Embedded":
        path, name = Path(folder), os.fspath(folder)
        with _explained(name):
            _check_folder(path, name, create)
            # Even for reading: opening read-only beside a writer is undefined, and this way the lock keeps it out.
            return cls(Store(path), name)

    @classmethod
    def in_memory(cls, quads: Iterable[Quad], name: str) -> "Embedded":
        store = Store()
        store.extend(quads)
        return cls(store, name)

    def close(self) -> None:
        # Dropping the last reference is the only way to release the lock.
        store, self._store = self._store, Store()
        try:
            if self._is_changed:
                with _explained(self.name):
                    store.flush()
        finally:
            del store

    def run(self, query: Query, graph: str | None = None, form: ResultForm = ResultForm.SEQUENCE) -> Solutions | bool:
        # Oxigraph parses and plans by recursion, and a full stack ends the process.
        if query.depth > MAX_DEPTH:
            raise too_deep("<query>")
        if query.operators > _MOST_OPERATORS:
            message = f"it has more than {_MOST_OPERATORS:,} patterns and operators; list values in VALUES instead"
            raise DumpError(message, "too-large", "<query>")
        chosen = [NamedNode(graph)] if graph else None
        try:
            with _explained(self.name):
                result = self._store.query(
                    query.declaring(PREFIXES).text,
                    default_graph=chosen,  # type: ignore[arg-type]
                    named_graphs=chosen,  # type: ignore[arg-type]
                    use_default_graph_as_union=not graph and not query.names_graphs,
                )
        except SyntaxError as error:
            raise invalid_sparql("the query", error) from None
        if isinstance(result, QuerySolutions):
            return Solutions.of_rows([variable.value for variable in result.variables], self._rows(result))
        return (
            Solutions.of_rows(TRIPLE_COLUMNS, self._rows(result)) if isinstance(result, QueryTriples) else bool(result)
        )

    def run_own(self, query: Query, names_graph: bool) -> Solutions:
        answer = self.run(query)
        assert isinstance(answer, Solutions)
        return answer

    def hides_named_graphs(self) -> bool:
        return False

    def namespace(self, prefix: str) -> None:
        return None

    def _rows(self, result: QuerySolutions | QueryTriples) -> Iterator[Solution]:
        with _explained(self.name):
            yield from (tuple(map(Term.of, row)) for row in result)

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        if is_worth_keeping:
            self._is_changed = True
            with _explained(self.name):
                return self._apply_difference(graph, staged)
        staged.links.seek(0)
        self._load_in_bulk({graph: staged.triples}, staged.opening, staged.links, staged.closing, NamedNode(graph))
        return ""

    def replace_gathered(self, dumps: GatheredDumps) -> None:
        links = b"".join(dumps.links)
        dumps.links.clear()
        self._load_in_bulk(dumps.triples, b"".join(dumps.openings), links, b"".join(dumps.closings))

    def add(self, graph: str, lines: list[bytes]) -> None:
        self._update(data_block("INSERT", graph, lines))

    def rewrite(self, graph: str, old: list[bytes], new: list[bytes], last_to_go: list[bytes]) -> None:
        self._update(f"CLEAR SILENT GRAPH <{graph}> ;\n{data_block('INSERT', graph, new)}")

    def drop(self, graph: str) -> None:
        self._update(f"DROP SILENT GRAPH <{graph}>")

    def _update(self, text: str) -> None:
        self._is_changed = True
        with _explained(self.name):
            self._store.update(text)

    def _load_in_bulk(
        self,
        triples: dict[str, int],
        opening: bytes,
        links: bytes | IO[bytes],
        closing: bytes,
        graph: NamedNode | None = None,
    ) -> None:
        """Replace graphs quickly, without a transaction. The closing is written only after the last link."""
        self._is_changed = True
        # Each bulk load adds files to the store, which thousands of small dumps would not be worth.
        load = self._store.bulk_load if sum(triples.values()) > _FEW_TRIPLES else self._store.load
        syntax = RdfFormat.N_TRIPLES if graph else RdfFormat.N_QUADS
        with _explained(self.name):
            for name in triples:
                self._store.remove_graph(NamedNode(name))
            self._store.load(opening, syntax, to_graph=graph)
            # Lenient skips the IRI checks, which every URI has already passed.
            load(links, syntax, to_graph=graph, lenient=True)
            self._store.load(closing, syntax, to_graph=graph)

    def _apply_difference(self, graph: str, staged: StagedDump) -> str:
        """Remove and add only what differs, in one transaction.

        A value that the store spells its own way is removed and added again, which does no harm.
        """
        with temporary_file() as old:
            with temporary_space():
                self._store.dump(old, RdfFormat.N_TRIPLES, from_graph=NamedNode(graph))
                old.flush()
            missing = set(chain.from_iterable(staged.lines()))
            removed: list[bytes] = []
            for lines in lines_of(old):
                removed += filterfalse(missing.__contains__, lines)
                missing.difference_update(lines)
        added = list(missing)
        # A foreign graph's blank nodes cannot be named in DELETE DATA.
        if any(map(_HAS_BLANK_NODE.match, removed)):
            removal, added = f"CLEAR GRAPH <{graph}>", [line for lines in staged.lines() for line in lines]
        else:
            removal = data_block("DELETE", graph, removed)
        self._store.update(f"{removal} ;\n{data_block('INSERT', graph, added)}")
        return f"{plural(len(added), 'triple')} added, {len(removed):,} removed"


def _check_folder(path: Path, name: str, create: bool) -> None:
    """Refuse a folder that is no store of ours or of Oxigraph. With `create`, an empty or missing one becomes one."""
    version_file = path / VERSION_FILE
    version = version_file.read_text(errors="replace").strip() if version_file.is_file() else ""
    if version == str(FORMAT_VERSION):
        return
    if version:
        message = f"the store has format {version[:20]}, which is newer than this program; upgrade it"
        raise AccessError(message, file=name)
    is_store = (path / "CURRENT").is_file()
    if not is_store and not create:
        raise AccessError("there is no store here; create one with 'beacon2rdf load --store'", file=name)
    if not is_store and _is_taken(path):
        raise AccessError("this is neither a store nor an empty folder; choose another name", file=name)
    if create:
        path.mkdir(parents=True, exist_ok=True)
        version_file.write_text(f"{FORMAT_VERSION}\n")


def _is_taken(path: Path) -> bool:
    if path.is_dir():
        return any(member.name != VERSION_FILE for member in path.iterdir())
    return path.exists()


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        if "LOCK" in str(error):
            message = (
                "the store is in use by another process, such as a load or 'oxigraph serve'; wait for it, or stop it"
            )
            raise AccessError(message, file=name) from None
        raise AccessError(f"the store failed: {error}", file=name) from None
