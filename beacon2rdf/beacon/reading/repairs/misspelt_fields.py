"""An unknown field that is one slip away from a field that shapes the links."""

from ....model.findings import Report
from ....model.meta import KNOWN_FIELDS, LINK_FIELDS
from ....model.text import common_start
from ....uris.relations import resolve_relation

_SHAPING = (*LINK_FIELDS, "ALTTARGET", "MESSAGE", "ANNOTATION")


def doubt_field_name(name: str, value: str, report: Report) -> None:
    if name in KNOWN_FIELDS or name in _SHAPING:
        return
    letters = name.replace("-", "").replace("_", "")
    for meant in _SHAPING:
        # LINK is so short that words such as LINKS and LINE are near it.
        if _is_one_slip(letters, meant) and (meant != "LINK" or resolve_relation(value)):
            report("unknown-field", f"{name} is no known field, and has no effect on the links; is it {meant}?")
            return


def _is_one_slip(word: str, meant: str) -> bool:
    """Whether the word has at most one letter too many, missing or wrong, or two swapped."""
    same = len(common_start([word, meant]))
    word, meant = word[same:], meant[same:]
    has_extra_letter = word[1:] == meant
    lacks_letter = word == meant[1:]
    has_wrong_letter = word[1:] == meant[1:]
    has_swapped_letters = word[1:2] + word[:1] + word[2:] == meant
    return has_extra_letter or lacks_letter or has_wrong_letter or has_swapped_letters
