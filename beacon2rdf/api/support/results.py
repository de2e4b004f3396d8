"""What happened to each input, and the summary that callers get."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ...io.write_options import WriteOptions
from ...model.dump import DumpMetadata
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


OnResult = Callable[[InputResult], None] | None
"""Hears of each input as soon as it is done. The command line passes one as `_on_result`, which is not public."""


def summarize(results: Iterable[InputResult], on_result: OnResult = None) -> Summary:
    """See every input through, then raise the first failure."""
    finished = []
    for result in results:
        finished.append(result)
        if on_result:
            on_result(result)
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


@contextmanager
def reporting_failure(findings: Findings, on_result: OnResult) -> Iterator[None]:
    """Let the listener hear of a failure with the findings that led to it, and then raise it."""
    result = InputResult(findings)
    with result.catching():
        yield
    if result.error:
        summarize([result], on_result)


def note_triples(result: InputResult, metadata: DumpMetadata, options: WriteOptions) -> None:
    """Put into the result what its dump has come to in RDF."""
    result.triples = metadata.triples(options.labels, options.annotate)
    if options.labels and options.annotate != "links" and "ANNOTATION" not in metadata.meta:
        result.notes = [*result.notes, *metadata.mixed_targets.notes()]
