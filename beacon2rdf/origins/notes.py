"""What an extraction read and what it left out, so that a person can see a wrong reading at once."""

from collections import Counter
from dataclasses import dataclass, field

from ..model.links import Link
from ..model.text import plural, printable

BLANK_LINKS = "link", "with a blank node"
OTHER_IDENTIFIERS = "identifier", "of other authorities"
UNKNOWN_FILES = "file", "of no known kind"
NOT_SELECTED = "record", "not selected by --where"
VALUES_NOT_SELECTED = "value", NOT_SELECTED[1]
DELETED = "record", "marked as deleted"
INTERNAL = "element", 'under audience="internal"'

_UNUSED_SHOWN = 12


@dataclass
class Notes:
    """The makings of the summary."""

    read: list[str] = field(default_factory=list)
    """For each format of a catalogue, its number of records and the fields that gave mentions."""
    roles: dict[str, dict[str, None]] = field(default_factory=dict)
    """The columns or predicates that served for each role."""
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How much was left out, by a noun and what follows it, such as ("record", "without a GND number")."""
    unused: dict[str, None] = field(default_factory=dict)
    """The columns that have values and no role."""
    shared_identifiers: tuple[int, str] = 0, ""
    """How many identifiers stand on several records, and one of them."""
    with_several_targets: int = 0

    def add_roles(self, **roles: str) -> None:
        for role, name in roles.items():
            if name:
                self.roles.setdefault(role, {})[name] = None

    def lines(self, sample: list[Link]) -> list[str]:
        """Return the summary, with the first link of the sample as an example."""
        lines = [*self.read, ", ".join(f"{role}: {' or '.join(names)}" for role, names in self.roles.items())]
        lines += map(_shown, sample[:1])
        if left_out := self.left_out_as_text():
            lines.append(f"left out: {left_out}")
        if self.unused:
            lines.append(f"not used: {self._unused_as_text()}")
        shared, example = self.shared_identifiers
        if shared:
            lines.append(f"on several records: {plural(shared, 'identifier')}, such as {printable(example, 100)}")
        if self.with_several_targets:
            lines.append(f"with several targets: {plural(self.with_several_targets, 'record')}")
        return list(filter(None, lines))

    def left_out_as_text(self) -> str:
        counts = self.left_out.most_common()
        return ", ".join(f"{plural(count, noun)} {reason}" for (noun, reason), count in counts if count)

    def _unused_as_text(self) -> str:
        names = [printable(name, 60) for name in self.unused]
        more = len(names) - _UNUSED_SHOWN
        return ", ".join(names[:_UNUSED_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def _shown(link: Link) -> str:
    label = f' "{printable(link.label, 100)}"' if link.label else ""
    hits = f" ({link.hits:,})" if link.hits is not None else ""
    return f"{link.source} → {link.target}{label}{hits}"
