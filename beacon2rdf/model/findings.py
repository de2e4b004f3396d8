"""What was repaired, doubted or left out, in bounded memory."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple, get_args

from .codes import CODES, Severity
from .errors import BeaconError, DumpError, place
from .text import plural, printable

KEPT_PER_CODE = 100

Report = Callable[[str, str], None]
"""Takes a code and a message; whoever hands it out knows the line."""


def ignore(code: str, message: str) -> None:
    """Drop a finding. This is the `Report` for trial runs."""


class Finding(NamedTuple):
    """One repair, doubt or loss, with its place."""

    file: str
    line: int | None
    code: str
    severity: Severity
    message: str
    quote: str = ""

    def __str__(self) -> str:
        return f"{place(self.file, self.line)}{self.severity}: {self.message} [{self.code}]"


class Findings:
    """The findings of one run. Iterating gives the first hundred of each code in line order; `counts` is exact."""

    def __init__(self, file: str = "", kept_per_code: int | None = None) -> None:
        self.file, self.kept_per_code = file, kept_per_code or KEPT_PER_CODE
        self.counts: Counter[str] = Counter()
        self._kept: list[Finding] = []

    def __iter__(self) -> Iterator[Finding]:
        return iter(sorted(self._kept, key=lambda finding: (finding.file, finding.line or 0, finding.code)))

    def __len__(self) -> int:
        return len(self._kept)

    def __repr__(self) -> str:
        return f"<Findings {dict(self.counts)}>"

    def of(self, file: str) -> "Findings":
        """Return a view of the same findings that attributes new ones to another file."""
        if not file or file == self.file:
            return self
        view = copy(self)
        view.file = file
        return view

    def by_code(self) -> list[list[Finding]]:
        """The findings of each code: errors, warnings, then advice, and within each the most frequent first."""
        groups = [[finding for finding in self if finding.code == code] for code, _ in self.counts.most_common()]
        return sorted(groups, key=lambda group: get_args(Severity).index(group[0].severity))

    def without_advice(self) -> "Findings":
        """A copy with the errors and warnings."""
        faults = Findings(self.file)
        faults._kept = [finding for finding in self._kept if finding.severity != "advice"]
        faults.counts.update({code: count for code, count in self.counts.items() if CODES[code].severity != "advice"})
        return faults

    def totals(self) -> Counter[str]:
        """The number of findings of each severity, the gravest first."""
        totals: Counter[str] = Counter()
        for group in self.by_code():
            totals[group[0].severity] += self.counts[group[0].code]
        return totals

    def tally(self) -> str:
        """The totals in words, such as "1 error, 3 warnings"."""
        return ", ".join(
            f"{plural(count, 'piece')} of advice" if severity == "advice" else plural(count, severity)
            for severity, count in self.totals().items()
        )

    def wants(self, code: str) -> bool:
        """Whether one more finding of this code would be kept, and so is worth wording."""
        return self.counts[code] < self.kept_per_code

    def add(self, code: str, message: str, line: int | None = None, quote: str = "") -> None:
        if self.wants(code):
            shown = printable(quote.rstrip(), 240)
            self._kept.append(Finding(self.file, line, code, CODES[code].severity, printable(message), shown))
        self.counts[code] += 1

    def count_more(self, codes: Iterable[str], times: int) -> None:
        """Count findings without keeping them."""
        if times:
            self.counts.update({code: times * count for code, count in Counter(codes).items()})

    def extend(self, other: "Findings") -> None:
        self._kept += other
        self.counts += other.counts

    def at(self, line: int | None, quote: str = "") -> Report:
        """Return a `Report` that adds findings at this line."""
        return lambda code, message: self.add(code, message, line, quote)

    def forget_lines(self, first: int) -> None:
        """Drop the codes that occur only from this line on, because one refusal explains them all."""
        earlier = {finding.code for finding in self._kept if (finding.line or 0) < first}
        self._kept[:] = [finding for finding in self._kept if finding.code in earlier]
        for code in set(self.counts) - earlier:
            del self.counts[code]

    def add_refusal(self, error: BeaconError) -> None:
        code = error.code or "unreadable"
        self._kept.append(Finding(self.file, error.line, code, "error", error.message))
        self.counts[code] += 1

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """Put this file's name into any error that has none."""
        try:
            yield
        except BeaconError as error:
            error.file = error.file or self.file
            raise

    def refusal(self, code: str | None, message: str, line: int | None = None) -> DumpError:
        """Return the error that refuses this file, for the caller to raise."""
        return DumpError(message, code, self.file, line)
