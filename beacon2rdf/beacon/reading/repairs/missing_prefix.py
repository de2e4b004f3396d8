"""Dumps that leave out PREFIX, because in the early days every source was a GND number."""

from collections.abc import Sequence

from ....model.findings import Report
from ....uris import gnd
from ....uris.authorities import GND


def is_gnd_format(name: str) -> bool:
    return name in ("PND-BEACON", "GND-BEACON")


def assume_gnd_prefix(fields: dict[str, str], sources: Sequence[str], report: Report) -> None:
    name = fields.get("FORMAT", "").upper()
    if "PREFIX" not in fields and (is_gnd_format(name) or gnd.are_mostly_numbers(sources)):
        fields["PREFIX"] = GND.before
        reason = f"FORMAT is {name}" if is_gnd_format(name) else "the sources are GND numbers"
        report("prefix-assumed", f"there is no PREFIX; {GND.before} is assumed, as {reason}")
