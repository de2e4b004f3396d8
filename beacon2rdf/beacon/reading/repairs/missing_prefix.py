"""Dumps that leave out PREFIX, because in the early days every source was a GND number."""

from collections.abc import Sequence

from ....model.findings import Report
from ....uris import gnd


def is_gnd_format(name: str) -> bool:
    return name in ("PND-BEACON", "GND-BEACON")


def assume_gnd_prefix(fields: dict[str, str], sources: Sequence[str], report: Report) -> None:
    if "PREFIX" in fields:
        return
    name = fields.get("FORMAT", "").upper()
    if is_gnd_format(name):
        fields["PREFIX"] = gnd.assume_prefix(report, f"FORMAT is {name}")
    elif gnd.are_mostly_numbers(sources):
        fields["PREFIX"] = gnd.assume_prefix(report)
