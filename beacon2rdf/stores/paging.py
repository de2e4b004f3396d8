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
from .base import Need
from .query_text import Query

VIRTUOSO_SORT_LIMIT = "SR353"
_VALUES_BEFORE_SLICE = "SELECT ?n WHERE { VALUES ?n { 1 2 } } ORDER BY ?n LIMIT 1 VALUES ?n { 2 }"


class _Slipped(Exception):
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

    def whole(self, query: Query, need: Need) -> Solutions:
        query = self._pageable(query)
        is_sliced = query.is_sliced
        attempts = [] if query.is_ordered and (is_sliced or need is Need.SEQUENCE) else [query]
        if attempts and need is Need.SET and not is_sliced and query.distinct().text.split() != query.text.split():
            attempts.append(query.distinct())
        pages = next(filter(None, map(self._unsorted, attempts)), None) or self._sorted(query)
        return Solutions(self._names, _rows_of(pages))

    def with_rest(self, answer: Solutions, query: Query, need: Need, report: Report) -> Iterator[Solution]:
        """The rows of an unpaged answer, and then any that a cap has kept back in silence."""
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
        self._size, had = count, Counter(hashes)
        for row in self.whole(query, need).rows:
            had[key := hash(_comparable(row))] -= 1
            if had[key] < 0:
                yield row

    def _pageable(self, query: Query) -> Query:
        """Virtuoso takes the slice first and joins a trailing VALUES afterwards, so that a page may come out empty."""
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
        from ..bulk.hashes import are_distinct

        pages, hashes = Spool[list[Solution]](), array("q")
        try:
            for rows in self._pages(query, query.unsorted_page):
                pages.append(rows)
                hashes.extend(hash(_comparable(row)) for row in rows)
            if are_distinct(hashes):
                self._check_round_number(query, len(hashes))
                return pages
        except _Slipped:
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
        except _Slipped:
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
        beyond = len(self._page(query.unsorted_page(max(count - 1, 0), 2))) - min(count, 1)
        if beyond > 1:
            # The server ignores the slice of this query, unless it is sorted.
            beyond = (self._count(query) or 0) - query.offset - count
        return beyond == 0 or (beyond > 0 and count == query.limit)

    def _count(self, query: Query) -> int | None:
        count = term_text(next(chain(*self._fetch(query.counting()).rows), None))
        return int(count) if count.isdecimal() else None

    def _pages(self, query: Query, text_of: Callable[[int, int], str]) -> Iterator[list[Solution]]:
        """A short page may be capped, so only a page with nothing new ends the result."""
        done, last = 0, None
        while True:
            overlap = min(done, 1)
            wanted = self._size if query.limit is None else min(self._size, query.limit - done + overlap)
            rows = self._page(text_of(done - overlap, wanted))
            if len(rows) > wanted or (last is not None and (not rows or _comparable(rows[0]) != last)):
                raise _Slipped
            if len(rows) == overlap:
                return
            yield rows[overlap:]
            done, last = done + len(rows) - overlap, _comparable(rows[-1])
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
        """A server may cap the result before it takes the slice, and then every page ends at the cap."""
        is_doubtful = _is_round(rows + query.offset) and rows != query.limit
        if is_doubtful and (count := self._count(query) or 0) > rows + query.offset:
            message = f"the endpoint counts {count:,} rows, and gives only {rows:,} even in pages; narrow the query"
            raise self._error(message, "cut-off")


def _is_round(rows: int) -> bool:
    """Whether someone might have chosen this number as a cap."""
    return rows >= 50 and (rows % 50 == 0 or rows.bit_count() == 1 or (rows + 1) % 1000 < 3)


def _rows_of(pages: Spool[list[Solution]]) -> Iterator[Solution]:
    with pages:
        yield from chain.from_iterable(pages)


def _comparable(row: Solution) -> tuple[Term | bool | None, ...]:
    """Blank nodes may be labelled anew in each answer."""
    return tuple([(node and node.kind == "bnode") or node for node in row])
