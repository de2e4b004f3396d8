"""Loading many graphs, while the next dumps are converted.

Each bulk load makes the embedded store merge its files anew, and one of a small dump keeps only one core busy. So small
dumps are gathered, and two such groups are loaded at a time. Any other dump is loaded at once, as `load` does it.
"""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from copy import copy

from ...model.errors import BeaconError
from ...stores.embedded import Embedded, GatheredDumps
from ...stores.interfaces import StagedDump
from ...stores.load_checks import check_count
from .loader import Loader

Outcome = tuple[str, BeaconError | None]
"""A graph, and why it could not be loaded or verified."""

_TRIPLES_OF_A_GROUP = 200_000
_MOST_TRIPLES_IN_MEMORY = 500_000
_GROUPS_AT_ONCE = 2


class LoadQueue:
    """Graphs on their way into a store."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._gathered = GatheredDumps()
        self._threads = ThreadPoolExecutor(_GROUPS_AT_ONCE)
        self._running: set[Future[list[Outcome]]] = set()
        self._outcomes: list[Outcome] = []

    def close(self) -> None:
        """Wait for the groups that have started, since the store must outlive them."""
        self._threads.shutdown(cancel_futures=True)

    def add(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> None:
        if is_worth_keeping or staged.triples > _MOST_TRIPLES_IN_MEMORY or not self._loader.target.store:
            self._loader.replace(graph, staged, is_worth_keeping)
            self._outcomes.append((graph, None))
            return
        self._gathered.add(graph, staged)
        if sum(self._gathered.triples.values()) >= _TRIPLES_OF_A_GROUP:
            self._start_group()

    def finished(self) -> list[Outcome]:
        """Return what has become known since the last call."""
        for group in [group for group in self._running if group.done()]:
            self._running.remove(group)
            self._outcomes += group.result()
        outcomes, self._outcomes = self._outcomes, []
        return outcomes

    def rest(self) -> list[Outcome]:
        if self._gathered.triples:
            self._start_group()
        wait(self._running)
        return self.finished()

    def _start_group(self) -> None:
        # One group may wait, so that no thread has to.
        if len(self._running) > _GROUPS_AT_ONCE:
            wait(self._running, return_when=FIRST_COMPLETED)
        self._running.add(self._threads.submit(_load, self._loader.embedded, self._gathered))
        self._gathered = GatheredDumps()


def _load(store: Embedded, group: GatheredDumps) -> list[Outcome]:
    try:
        store.replace_gathered(group)
    except BeaconError as error:
        return [(graph, copy(error)) for graph in group.triples]
    return [(graph, _wrong_count(store, graph, triples)) for graph, triples in group.triples.items()]


def _wrong_count(store: Embedded, graph: str, triples: int) -> BeaconError | None:
    try:
        check_count(store, graph, triples)
    except BeaconError as error:
        return error
    return None
