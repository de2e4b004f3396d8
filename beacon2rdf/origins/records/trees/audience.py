"""What a finding aid keeps for its staff: EAD's audience="internal"."""

from ....io.xml_parsing import Element, empty
from ...notes import INTERNAL, Notes


def keep_public(record: Element, notes: Notes) -> bool:
    """Empty the record's internal elements, and return whether the record itself is public."""
    if any(map(_is_internal, (record, *record.iterancestors()))):
        notes.left_out[INTERNAL] += 1
        return False
    for element in list(filter(_is_internal, record.iterfind(".//*[@audience]"))):
        notes.left_out[INTERNAL] += 1
        empty(element)
    return True


def _is_internal(element: Element) -> bool:
    return element.get("audience", "").strip().lower() == "internal"
