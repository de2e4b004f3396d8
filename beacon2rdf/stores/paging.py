"""A large result in pages, proved whole.

Sorting the result again for each page is what makes paging dear, so pages are first asked for unsorted. The standard
lets each be a slice of another order. But a page with nothing new shows where the result ends, and if the rows up to
there all differ, they are all there are. Where rows repeat and only their set matters, it is enough that the server
counts as many distinct rows as we have. Failing that, the same is tried with DISTINCT.

Sorted pages are the last resort, and the only one where the user's order matters. Each starts with the last row of the
page before, which proves that none slipped between them. Their number is checked against the unsorted query.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, repeat

from ..model.errors import BeaconError, HttpError
from ..model.findings import Report
from ..origins.solutions import BNODE, SolutionBlock, SpooledSolutions
from ..origins.terms import term_text
from .interfaces import ResultForm
from .query_text import Query

VIRTUOSO_SORT_LIMIT = "SR353"
_VALUES_BEFORE_SLICE = "SELECT ?n WHERE { VALUES ?n { 1 2 } } ORDER BY ?n LIMIT 1 VALUES ?n { 2 }"


class _PagesDoNotJoin(Exception):
    """A page did not start where the one before it ended."""


class Pager:
    """Fetches the result of one query."""

    def __init__(
        self, fetch: Callable[[str], SpooledSolutions], error: Callable[[str, str], BeaconError], size: int = 2
    ) -> None:
        self._fetch = fetch
        self._error = error
        self._size = max(size, 2)
        self._names: list[str] = []
        self._is_nested = False

    def whole(self, query: Query, form: ResultForm) -> SpooledSolutions:
        query = self._pageable(query)
        unsorted = (self._unsorted(attempt, form) for attempt in _unsorted_attempts(query, form))
        return next(filter(None, unsorted), None) or self._sorted(query)

    def completed(self, answer: SpooledSolutions, query: Query, form: ResultForm, report: Report) -> SpooledSolutions:
        """Return an unpaged answer, or else the whole result if a cap has kept rows back in silence."""
        if not _is_round(answer.size) or answer.size == query.limit:
            return answer
        # Counting costs a server a fraction of answering again, since it need not look the terms up.
        if (self._count(self._pageable(query)) or 0) <= answer.size + query.offset:
            return answer
        self._size = answer.size
        whole = self.whole(query, form)
        if whole.size > answer.size:
            message = f"the endpoint caps results at {answer.size:,} rows in silence; the rest was fetched in pages"
            report("maybe-capped", message)
        return whole

    def _pageable(self, query: Query) -> Query:
        """Return the query with any trailing VALUES moved inside, where the server needs that.

        Virtuoso takes the slice first and joins such a VALUES afterwards, so that a page may come out empty.
        """
        if not query.ends_in_values:
            return query
        with suppress(HttpError):
            if list(self._fetch(_VALUES_BEFORE_SLICE).rows):
                return query
        if query.is_sliced:
            message = "this server applies LIMIT before a trailing VALUES, so the query cannot be paged"
            raise self._error(f"{message}; move VALUES into WHERE", "cut-off")
        return query.with_values_inside()

    def _unsorted(self, query: Query, form: ResultForm) -> SpooledSolutions | None:
        """Return the unsorted pages, or None if they cannot be shown to be the whole result."""
        from ..bulk.hashes import count_repeats

        try:
            pages, hashes = self._pages(query, query.unsorted_page)
        except _PagesDoNotJoin:
            return None
        if repeats := count_repeats(hashes):
            may_repeat = form is ResultForm.SET and not query.is_sliced
            if not may_repeat or self._count(query.distinct()) != pages.size - repeats:
                return None
        self._check_round_number(query, pages.size)
        return pages

    def _sorted(self, query: Query) -> SpooledSolutions:
        self._page(query.unsorted_page(0, 1))
        try:
            pages, _ = self._pages(query, partial(query.sorted_page, self._names, nested=self._is_nested))
        except _PagesDoNotJoin:
            raise self._error(
                "the result changed between two pages; try again when the data is at rest", "cut-off"
            ) from None
        except HttpError as error:
            if self._is_nested or VIRTUOSO_SORT_LIMIT not in error.message:
                raise
            self._is_nested = True
            return self._sorted(query)
        if not self._ends_after(query, pages.size):
            message = f"sorted into pages, the query gives {pages.size:,} rows, and as you wrote it another number"
            raise self._error(f"{message}; try again, or leave out ORDER BY", "cut-off")
        self._check_round_number(query, pages.size)
        return pages

    def _ends_after(self, query: Query, count: int) -> bool:
        """Whether the unsorted query has exactly this many rows, or this many within its own LIMIT."""
        last_row = min(count, 1)
        further_rows = self._page(query.unsorted_page(count - last_row, 2)).size - last_row
        if further_rows > 1:
            # The server ignores the slice of this query, unless it is sorted.
            further_rows = (self._count(query) or 0) - query.offset - count
        return further_rows == 0 or (further_rows > 0 and count == query.limit)

    def _count(self, query: Query) -> int | None:
        count = term_text(next(chain(*self._fetch(query.counting()).rows), None))
        return int(count) if count.isdecimal() else None

    def _pages(self, query: Query, text_of: Callable[[int, int], str]) -> tuple[SpooledSolutions, "array[int]"]:
        """Return all rows and their hashes. Each page is asked for from the last row of the one before.

        A short page may be capped, so only a page with nothing new ends the result.
        """
        pages, hashes = SpooledSolutions(self._names), array("q")
        while True:
            overlap = min(pages.size, 1)
            wanted = self._size if query.limit is None else min(self._size, query.limit - pages.size + overlap)
            page = self._page(text_of(pages.size - overlap, wanted))
            own = array("q", chain.from_iterable(_row_hashes(block, self._names) for block in page.blocks))
            if page.size > wanted or own[:overlap] != hashes[len(hashes) - overlap :]:
                raise _PagesDoNotJoin
            hashes += own[overlap:]
            pages.extend(block.without_first(0 if index else overlap) for index, block in enumerate(page.blocks))
            if page.size == overlap or pages.size == query.limit:
                return pages, hashes

    def _page(self, text: str) -> SpooledSolutions:
        page = self._fetch(text)
        # The columns of SELECT * may come in any order.
        self._names += (name for name in page.names if name not in self._names)
        return page

    def _check_round_number(self, query: Query, rows: int) -> None:
        """Hold a round number of rows against the server's count: it may cap the result before it takes the slice."""
        if not _is_round(rows + query.offset) or rows == query.limit:
            return
        count = self._count(query) or 0
        if count > rows + query.offset:
            message = f"the endpoint counts {count:,} rows, and gives only {rows:,} even in pages; narrow the query"
            raise self._error(message, "cut-off")


def _unsorted_attempts(query: Query, form: ResultForm) -> list[Query]:
    """Return the queries whose unsorted pages would do: none if the order matters."""
    if query.is_ordered and (query.is_sliced or form is ResultForm.SEQUENCE):
        return []
    if form is not ResultForm.SET or query.is_sliced:
        return [query]
    is_distinct_already = query.distinct().text.split() == query.text.split()
    return [query] if is_distinct_already else [query, query.distinct()]


def _is_round(rows: int) -> bool:
    """Whether someone might have chosen this number as a cap."""
    is_power_of_two = rows.bit_count() == 1
    is_near_thousand = rows % 1000 in (999, 0, 1)
    return rows >= 50 and (rows % 50 == 0 or is_power_of_two or is_near_thousand)


def _row_hashes(block: SolutionBlock, names: list[str]) -> Iterator[int]:
    """Hash the rows with all blank nodes alike, since each answer may label them anew."""
    columns: list[Iterable[object]] = [repeat(None, block.size)]
    for texts, kinds in map(block.column, names):
        if BNODE in kinds:
            texts = ["" if kind == BNODE else text for text, kind in zip(texts, kinds, strict=True)]
        columns += texts, kinds
    return map(hash, zip(*columns, strict=True))
