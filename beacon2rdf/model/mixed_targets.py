"""The targets that get texts from several links. Once those are said of the target, nobody can tell whose they are."""

from collections.abc import Mapping, Sequence

from .links import SAYS_DESCRIPTION, SAYS_HITS, SAYS_LABEL, Batch
from .text import plural

_MOST_WATCHED = 100_000
_SAYS_TEXT = SAYS_LABEL | SAYS_HITS | SAYS_DESCRIPTION


class MixedTargets:
    """Counts them by their hashes, among the first shared targets of a dump."""

    def __init__(self) -> None:
        self._first_sources: dict[int, int] = {}
        self._mixed: set[int] = set()

    def add(self, batch: Batch, rows: Sequence[int], repeats: Mapping[int, int]) -> None:
        """Look at rows that may share their target. Only a text that is new to the target counts."""
        if not any(batch.texts()) or len(self._first_sources) >= _MOST_WATCHED:
            return
        for row, (source, _, target, *texts) in zip(rows, batch.picked(rows).rows(), strict=True):
            has_new_text = len(texts) - texts.count("") > (repeats.get(row, 0) & _SAYS_TEXT).bit_count()
            if has_new_text and self._first_sources.setdefault(hash(target), hash(source)) != hash(source):
                self._mixed.add(hash(target))

    def notes(self) -> list[str]:
        count = ("at least " if len(self._first_sources) >= _MOST_WATCHED else "") + plural(len(self._mixed), "target")
        return [f"{count} got the texts of several links; --annotate links keeps them apart"] if self._mixed else []
