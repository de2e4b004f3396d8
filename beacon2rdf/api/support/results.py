"""What happened to each input, and the summary that callers get."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ...io.inputs import Source, name_of
from ...model.errors import BeaconError, OptionError
from ...model.findings import Finding, Findings


@dataclass
class InputResult:
    """What became of one input."""

    findings: Findings
    links: int = 0
    triples: int = 0
    destination: str = ""
    note: str = ""
    error: BeaconError | None = None
    notes: Sequence[str] = ()

    @classmethod
    def start(cls, source: Source) -> "InputResult":
        return cls(Findings(name_of(source)))

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Keep this input's failure from stopping the others."""
        try:
            yield
        except OptionError:
            raise
        except BeaconError as error:
            error.file = error.file or self.findings.file
            self.error = error


@dataclass(frozen=True)
class Summary:
    """The result of `convert`, `write` or `load`, summed over all inputs."""

    links: int
    triples: int
    """The triples of the links, without the metadata; 0 where no RDF was written."""
    findings: list[Finding]
    """The first hundred findings of each code and input."""
    counts: dict[str, int]
    """The exact number of findings of each code."""
    notes: Sequence[str] = ()
    """The summary of an extraction, for a person: what served for each role, one link, and what was left out."""


def summarize(results: Iterable[InputResult]) -> Summary:
    """See every input through, then raise the first failure."""
    finished = list(results)
    for result in finished:
        if result.error:
            raise result.error
    return Summary(
        sum(result.links for result in finished),
        sum(result.triples for result in finished),
        [finding for result in finished for finding in result.findings],
        dict(sum((result.findings.counts for result in finished), Counter())),
        tuple(note for result in finished for note in result.notes),
    )


def as_list(sources: Source | Sequence[Source]) -> list[Source]:
    listed: list[Source] = list(sources) if isinstance(sources, list | tuple) else [sources]  # type: ignore[list-item]
    if not listed:
        raise OptionError("there is no input; name at least one dump")
    if listed.count("-") > 1:
        raise OptionError("standard input can be read only once; give - once")
    return listed
