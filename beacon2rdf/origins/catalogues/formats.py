"""The formats of catalogues. Adding one that is XML is adding a row."""

from collections.abc import Collection
from dataclasses import dataclass

from ..records.paths import Path, dotted


@dataclass(frozen=True, eq=False)
class Format:
    """What a record is, and which of its parts do not count."""

    noun: str
    names: tuple[str, ...]
    """What --records may call the records. In XML, these are their elements."""
    not_counted: tuple[str, ...] = ()
    """The elements or subfields whose mentions do not count."""
    only_counted: tuple[str, ...] = ()
    """The parts whose mentions count, if not all do."""
    number: str = ""
    """The field with the record's own number. Only authority records have one here, since they are a register."""

    def counts(self, path: Path, named: Collection[str] = ()) -> bool:
        """Whether a mention at this path counts. A part that the user has `named` does so in any case."""
        if any(step in self.not_counted and step not in named for step in path):
            return False
        return bool(named) or not self.only_counted or any(part in (*path, dotted(path)) for part in self.only_counted)


MARC = Format("MARC record", ("record", "bibliographic"), not_counted=("$z",))
PICA = Format("PICA record", ("record", "bibliographic"), not_counted=("$z",))
MARC_AUTHORITY = Format(
    "MARC authority record", ("record", "authority"), ("$z",), ("035$a", "024$a", "024$0", "024$1"), number="001"
)
PICA_AUTHORITY = Format(
    "PICA authority record", ("record", "authority"), ("$z",), ("003U$a", "007K$0", "006Y$0"), number="003@$0"
)
MODS = Format("MODS record", ("mods",), not_counted=("recordInfo",))
EAD = Format("EAD unit", ("archdesc", "c", *(f"c{level:02}" for level in range(1, 13))), not_counted=("repository",))
LIDO = Format("LIDO record", ("lido",), not_counted=("administrativeMetadata",))
MEI_NAMESPACE = "http://www.music-encoding.org/ns/mei"
MEI = Format("MEI document", ("mei",), not_counted=("pubStmt", "revisionDesc"))
TEI = Format("TEI document", ("TEI",), only_counted=("text", "profileDesc"))
CMIF = Format("CMIF letter", ("correspDesc",))

XML_FORMATS = (MODS, EAD, LIDO, MEI, TEI)
"""The formats whose records are known by the name of their element alone."""
