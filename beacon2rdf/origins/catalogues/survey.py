"""What records hold in place of the identifiers that were asked for, and the options that would take that."""

import shlex
from collections import Counter
from functools import cached_property

from ...model.text import listing
from ...uris.authorities import AUTHORITIES, GND, authority_spelt_in
from ...uris.pattern import Pattern
from ..identifiers import MARKED, IdentifierSelector
from ..records.paths import Path, dotted
from ..request import Request
from .marks import Marks
from .record import Record

_MOST_KINDS = 1000


def believes_bare_values(marks: Marks | None) -> bool:
    """The national library's record numbers look like GND numbers, so a bare one is never taken for one."""
    return marks is not None and marks.selector.authority is not GND


def short_name(path: Path) -> str:
    """Return the name that source= would take for a path."""
    return dotted(path[-2 if path[-1].startswith(("@", "$")) else -1 :])


class Survey:
    """The other authorities, the unknown marks and the bare numbers in some records."""

    def __init__(self, marks: Marks | None) -> None:
        self.authorities: Counter[str] = Counter()
        self._marks = marks
        self._unknown_marks: Counter[tuple[str, str]] = Counter()
        self._bare: Counter[str] = Counter()
        self._cures: Counter[tuple[str, str]] = Counter()

    @cached_property
    def _other_marks(self) -> list[Marks]:
        own = self._marks and self._marks.selector.authority
        return [Marks(IdentifierSelector(Pattern.parse(other.pattern))) for other in AUTHORITIES if other is not own]

    def add(self, record: Record) -> None:
        for marks in self._other_marks:
            if found := sum(1 for path, _, _ in record.mentions(marks) if record.format.counts(path)):
                self.authorities[marks.selector.pattern.texts[0]] += found
        if self._marks and len(self._unknown_marks) + len(self._bare) < _MOST_KINDS:
            for path, _, text in record.numbers(self._marks, None):
                self._add_number(self._marks, short_name(path), text.strip(), record.format.counts(path))

    def _add_number(self, marks: Marks, field: str, text: str, counts: bool) -> None:
        if (marked := MARKED.fullmatch(text)) and counts and not authority_spelt_in(text):
            self._unknown_marks[marked[1], field] += 1
            cure, number = ("mark", marked[1]), marked[2]
        elif text and not text.startswith(("(", "http", "#")):
            self._bare[field] += 1
            cure, number = ("source", field), text
        else:
            return
        if believes_bare_values(marks) and marks.selector.select(marks.read_bare(number)).identifiers:
            self._cures[cure] += 1

    def seen(self) -> list[str]:
        marks = {f"{mark} in {field}": count for (mark, field), count in self._unknown_marks.items()}
        kinds = {"identifiers under": self.authorities, "the marks": marks, "bare values in": self._bare}
        return [f"{words} {listing(counts)}" for words, counts in kinds.items() if counts]

    def cures(self, request: Request) -> list[str]:
        """Return the options that would give links: that of the commonest mark, and that of the commonest field."""
        commonest = dict(reversed([cure for cure, _ in self._cures.most_common()]))
        options = [f"--mark {shlex.quote(commonest['mark'])}"] if "mark" in commonest else []
        if "source" in commonest:
            columns = {**request.columns, "source": commonest["source"]}
            options.append("--columns " + shlex.quote(",".join(f"{role}={name}" for role, name in columns.items())))
        return options
