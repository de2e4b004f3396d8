"""Finding the meta lines in an untidy header, and watching for a second header further down."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ...model.findings import Findings, Report, ignore
from ...model.meta import shapes_links
from ...model.text import normalize, quoted
from ...model.vocabulary import SEE_ALSO
from .. import grammar
from ..grammar import Line
from .repairs.foreign_lines import ForeignLines
from .repairs.glued_fields import fields_in_line
from .repairs.incomplete_dumps import Completeness
from .repairs.misspelt_fields import doubt_field_name
from .repairs.pattern_endings import PATTERN_FIELDS, own_ending

_LINES_ABOVE_FORMAT = 5
_LINES_OF_PROSE = 50
_SYNONYMS = {"ABOUT": "HOMEPAGE"}
_DEFAULTS = {"PREFIX": "{+ID}", "TARGET": "{+ID}", "LINK": SEE_ALSO, "RELATION": SEE_ALSO}


@dataclass
class Header:
    """The meta fields as written, each with its line."""

    findings: Findings
    overrides: Mapping[str, str]
    nfkc: bool
    written: dict[str, str] = field(default_factory=dict)
    lines: dict[str, Line] = field(default_factory=dict)
    first_line: str = ""
    last_field: tuple[int, str] = 0, "FORMAT"

    def __post_init__(self) -> None:
        self.completeness = Completeness(self.findings)
        self.foreign_lines = ForeignLines(self.findings)

    def add(self, name: str, value: str, line: Line) -> None:
        name, value = _SYNONYMS.get(name, name), normalize(value, self.nfkc)
        self.first_line = self.first_line or line[1]
        self.last_field = line[0], name
        if not value or name in self.overrides:
            return
        doubt_field_name(name, value, self.findings.at(*line))
        self.completeness.note_field(name, value, self.findings.at(*line))
        if name in self.written:
            message = f"{name} is already set in line {self.lines[name][0]}; that first value is kept"
            self.findings.add("repeated-field", message, *line)
        else:
            self.written[name], self.lines[name] = value, line

    def report(self, name: str) -> Report:
        """Return a `Report` for the line of this field."""
        return self.findings.at(*self.lines.get(name, (None, "")))

    def values(self) -> dict[str, str]:
        """The fields with the user's overrides applied."""
        values = dict(self.written)
        if "LINK" in self.overrides or "RELATION" in self.overrides:
            # The two name one thing, so replacing either replaces both.
            values = {name: value for name, value in values.items() if name not in ("LINK", "RELATION")}
        for name, value in self.overrides.items():
            values[_SYNONYMS.get(name, name)] = normalize(value, self.nfkc)
        return {name: value for name, value in values.items() if value}

    def is_link_line(self, number: int, line: str) -> bool:
        """Whether a line below the header is a link. Any other kind of line is dealt with here."""
        if line[:1].isdigit() and not self.foreign_lines.is_fenced:
            return True
        if not grammar.is_header_line(line):
            return not self._skips(number, line)
        if meta := grammar.read_meta_line(line):
            for name, value in fields_in_line(*meta, ignore):
                self._check_late_field(name, normalize(value, self.nfkc), (number, line))
        return False

    def _skips(self, number: int, line: str, is_above_header: bool = False) -> bool:
        if self.foreign_lines.skips(number, line, is_above_header):
            return True
        if grammar.is_conflict_marker(line):
            self.findings.add("stray-text", "a git conflict marker was skipped; finish the merge", number, line)
            return True
        return grammar.is_blank(line)

    def _check_late_field(self, name: str, value: str, line: Line) -> None:
        """Refuse a field below the first link if it would change the links."""
        if name in self.overrides:
            return
        if shapes_links(name, value) and not self._is_in_force(name, value):
            message = (
                f"{name} changes to {quoted(value)} after the first link; if these are two dumps, split the file, "
                "else move the line to the top"
            )
            raise self.findings.refusal("late-header", message, line[0])
        self.completeness.note_field(name, value, self.findings.at(*line))

    def _is_in_force(self, name: str, value: str) -> bool:
        default = _DEFAULTS.get(name, "")
        synonyms = (name, "LINK", "RELATION") if name in ("LINK", "RELATION") else (name,)
        in_force = next((self.written[synonym] for synonym in synonyms if synonym in self.written), default)
        return (value or default).removesuffix("{ID}") == in_force.rstrip(",;").removesuffix("{ID}")

    def read(self, lines: Iterator[Line]) -> list[Line]:
        """Read the header, and return the lines that were read past its end."""
        below = self._read_meta_lines(lines)
        for name in PATTERN_FIELDS:
            if name in self.written and (ending := own_ending(name, self.lines, below)):
                self.written[name] += ending
                self.report(name)("pattern-ending", f"{name} ends in {quoted(ending)}, which was kept in every URL")
        return below

    def _read_meta_lines(self, lines: Iterator[Line]) -> list[Line]:
        # Whether text is stray or the first link shows only when a meta line follows it, so such lines wait.
        waiting: list[Line] = []
        size = 0
        for number, line in lines:
            is_header_line = grammar.is_header_line(line)
            if not is_header_line and not self._skips(number, line, is_above_header=not self.first_line):
                waiting.append((number, line))
                if not self._may_be_stray(waiting, before_format=True):
                    return waiting
                continue
            if is_header_line and (meta := grammar.read_meta_line(line)):
                if not self._may_be_stray(waiting, before_format=meta[0] == "FORMAT"):
                    return [*waiting, (number, line)]
                self._add_line(meta, (number, line), stray_lines=waiting)
                waiting = []
            size += len(line) + 1
            if size > grammar.MAX_HEADER and waiting:
                return waiting
            if size > grammar.MAX_HEADER:
                raise self.findings.refusal("too-large", "the header is longer than 1 MiB; is this a dump?", number)
        return waiting

    def _add_line(self, meta: tuple[str, str], line: Line, stray_lines: list[Line]) -> None:
        for stray in stray_lines:
            self.findings.add("stray-text", "text that is no meta line was skipped", *stray)
        for name, value in fields_in_line(*meta, self.findings.at(*line)):
            self.add(name, value, line)

    def _may_be_stray(self, lines: list[Line], before_format: bool) -> bool:
        """Whether these lines could be skipped if a meta line followed: a few above FORMAT, or else prose."""
        if not self.first_line and before_format:
            return len(lines) <= _LINES_ABOVE_FORMAT
        most = _LINES_OF_PROSE if self.first_line else _LINES_ABOVE_FORMAT
        return len(lines) <= most and all(grammar.is_prose(line) for _, line in lines)
