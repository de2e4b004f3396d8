"""A large result in pages, proved whole.

Sorting the result again for each page is what makes paging dear, so pages are first asked for unsorted. The standard
lets each be a slice of another order. But a page with nothing new shows where the result ends, and if the rows up to
there all differ, they are all there are. Where rows repeat and only their set matters, the same is tried with DISTINCT.

Sorted pages are the last resort, and the only one where the user's order matters. Each starts with the last row of the
page before, which proves that none slipped between them. Their number is checked against the unsorted query.
"""

from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from ..bulk.spool import Spool
from ..model.errors import BeaconError, HttpError
from ..model.findings import Report
from ..origins.terms import Solution, Solutions, Term, term_text
from .interfaces import ResultForm
from .query_text import Query

VIRTUOSO_SORT_LIMIT = "SR353"
_VALUES_BEFORE_SLICE = "SELECT ?n WHERE { VALUES ?n { 1 2 } } ORDER BY ?n LIMIT 1 VALUES ?n { 2 }"


class _PagesDoNotJoin(Exception):
    """A page did not start where the one before it ended."""


class Pager:
    """Fetches the result of one query."""

    def __init__(
        self, fetch: Callable[[str], Solutions], error: Callable[[str, str], BeaconError], size: int = 2
    ) -> None:
        self._fetch = fetch
        self._error = error
        self._size = max(size, 2)
        self._names: list[str] = []
        self._is_nested = False

    def whole(self, query: Query, form: ResultForm) -> Solutions:
        query = self._pageable(query)
        unsorted = (self._unsorted(attempt) for attempt in _unsorted_attempts(query, form))
        pages = next(filter(None, unsorted), None) or self._sorted(query)
        return Solutions(self._names, _rows_of(pages))

    def with_rest(self, answer: Solutions, query: Query, form: ResultForm, report: Report) -> Iterator[Solution]:
        """Yield the rows of an unpaged answer, and then any that a cap has kept back in silence."""
        hashes = array("q")
        for row in answer.rows:
            hashes.append(hash(_comparable(row)))
            yield row
        count, self._names = len(hashes), list(answer.names)
        if not _is_round(count) or count == query.limit:
            return
        query = self._pageable(query)
        if len(self._page(query.unsorted_page(count - 1, 2))) < 2:
            self._check_round_number(query, count)
            return
        report("maybe-capped", f"the endpoint caps results at {count:,} rows in silence; the rest was fetched in pages")
        self._size, already_given = count, Counter(hashes)
        for row in self.whole(query, form).rows:
            key = hash(_comparable(row))
            already_given[key] -= 1
            if already_given[key] < 0:
                yield row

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

    def _unsorted(self, query: Query) -> Spool[list[Solution]] | None:
        """Return the unsorted pages, or None if they cannot be shown to be the whole result."""
        from ..bulk.hashes import are_distinct

        pages, hashes = Spool[list[Solution]](), array("q")
        try:
            for rows in self._pages(query, query.unsorted_page):
                pages.append(rows)
                hashes.extend(hash(_comparable(row)) for row in rows)
            if are_distinct(hashes):
                self._check_round_number(query, len(hashes))
                return pages
        except _PagesDoNotJoin:
            pass
        pages.close()
        return None

    def _sorted(self, query: Query) -> Spool[list[Solution]]:
        self._page(query.unsorted_page(0, 1))
        pages, count = Spool[list[Solution]](), 0
        try:
            for rows in self._pages(
                query, lambda start, size: query.sorted_page(self._names, start, size, self._is_nested)
            ):
                pages.append(rows)
                count += len(rows)
        except _PagesDoNotJoin:
            raise self._error(
                "the result changed between two pages; try again when the data is at rest", "cut-off"
            ) from None
        except HttpError as error:
            if self._is_nested or VIRTUOSO_SORT_LIMIT not in error.message:
                raise
            self._is_nested = True
            return self._sorted(query)
        if not self._ends_after(query, count):
            message = f"sorted into pages, the query gives {count:,} rows, and as you wrote it another number"
            raise self._error(f"{message}; try again, or leave out ORDER BY", "cut-off")
        self._check_round_number(query, count)
        return pages

    def _ends_after(self, query: Query, count: int) -> bool:
        """Whether the unsorted query has exactly this many rows, or this many within its own LIMIT."""
        last_row = min(count, 1)
        further_rows = len(self._page(query.unsorted_page(count - last_row, 2))) - last_row
        if further_rows > 1:
            # The server ignores the slice of this query, unless it is sorted.
            further_rows = (self._count(query) or 0) - query.offset - count
        return further_rows == 0 or (further_rows > 0 and count == query.limit)

    def _count(self, query: Query) -> int | None:
        count = term_text(next(chain(*self._fetch(query.counting()).rows), None))
        return int(count) if count.isdecimal() else None

    def _pages(self, query: Query, text_of: Callable[[int, int], str]) -> Iterator[list[Solution]]:
        """Yield the pages, each asked for from the last row of the one before.

        A short page may be capped, so only a page with nothing new ends the result.
        """
        done, last_row = 0, None
        while True:
            overlap = min(done, 1)
            wanted = self._size if query.limit is None else min(self._size, query.limit - done + overlap)
            rows = self._page(text_of(done - overlap, wanted))
            first_row = _comparable(rows[0]) if rows else None
            if len(rows) > wanted or (overlap and first_row != last_row):
                raise _PagesDoNotJoin
            if len(rows) == overlap:
                return
            yield rows[overlap:]
            done, last_row = done + len(rows) - overlap, _comparable(rows[-1])
            if done == query.limit:
                return

    def _page(self, text: str) -> list[Solution]:
        names, rows = self._fetch(text)
        self._names += (name for name in names if name not in self._names)
        if names == self._names:
            return list(rows)
        # The columns of SELECT * may come in any order.
        places = [names.index(name) if name in names else None for name in self._names]
        return [tuple(None if place is None else row[place] for place in places) for row in rows]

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


def _rows_of(pages: Spool[list[Solution]]) -> Iterator[Solution]:
    with pages:
        yield from chain.from_iterable(pages)


def _comparable(row: Solution) -> tuple[Term | str | None, ...]:
    """Return the row with all blank nodes alike, since each answer may label them anew."""
    return tuple(["blank" if node and node.kind == "bnode" else node for node in row])
