"""Checking the links of a dump, or of each dump on a list."""

import os
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from contextvars import Context
from dataclasses import dataclass, replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Unpack

from ..aggregator.harvest.source_list import read_source_list
from ..api.reading import open_dump, read_settings
from ..api.support.sources import findings_of
from ..beacon.reading.no_usable_links import HARVEST_HINT
from ..io import progress
from ..io.http import Client
from ..io.inputs import Source, is_url
from ..model.dump import Dump
from ..model.errors import BeaconError, OptionError
from ..model.findings import Findings
from ..model.options import ReadOptions, ReadSettings
from ..uris.encoding import host
from ..uris.pattern import Pattern
from .cures import pattern_of_moved, unencoded_pattern
from .guest import Guest, Manners
from .results import LinkCheck
from .sample import sample_of
from .verdicts import Site

_HOSTS_AT_ONCE = 16
_SECONDS_BETWEEN_LOOKS = 0.1


@dataclass
class _Job:
    """One dump's result, and the links that are to go into it."""

    result: LinkCheck
    pattern: Pattern
    links: list[tuple[str, str]]


def linkcheck(
    source: Source | Dump,
    *,
    sample: int | None = 30,
    rate: float = 1,
    allow_private: bool = False,
    _results: list[LinkCheck] | None = None,
    **options: Unpack[ReadOptions],
) -> list[LinkCheck]:
    """Ask for a sample of a dump's targets, or with `sample=None` for all. A list of sources gives a result for each.

    `rate` is the number of requests a second to each host. A listed dump that cannot be read does not raise.
    """
    if (sample is not None and sample < 1) or not rate > 0:
        raise OptionError("--sample must be at least 1, and --rate more than 0")
    results = [] if _results is None else _results
    reading = replace(read_settings(options), keep_duplicates=True)
    # In a context of its own, the reading does not move a progress bar that counts links.
    jobs = Context().run(lambda: list(_jobs(source, reading, sample)))
    results += [job.result for job in jobs]
    try:
        _run(jobs, Manners(rate, allow_private))
    finally:
        for job in jobs:
            job.result.is_sample |= len(job.result.links) < len(job.links)
            job.result.links = sorted(job.result.links, key=lambda link: link.target)
            job.result.target = job.result.target or pattern_of_moved(job.result.links, job.pattern)
    return results


def _jobs(source: Source | Dump, reading: ReadSettings, size: int | None) -> Iterator[_Job]:
    path = Path(source) if isinstance(source, str | os.PathLike) and not is_url(source) else None
    try:
        if not path or path.suffix != ".toml":
            yield _job(source, reading, size, findings_of(source))
            return
    except BeaconError as error:
        if not path or HARVEST_HINT not in error.message:
            raise
    assert path
    for listed in read_source_list(path, reading).sources:
        try:
            yield _job(listed.location, listed.reading, size, Findings(listed.name))
        except BeaconError as error:
            error.file = listed.name
            yield _Job(LinkCheck(listed.name, error=error), Pattern.parse(""), [])


def _job(source: Source | Dump, reading: ReadSettings, size: int | None, findings: Findings) -> _Job:
    with open_dump(source, reading, findings) as dump:
        links, has_more = sample_of(dump, size)
        return _Job(LinkCheck(findings.file, is_sample=has_more), Pattern.parse(dump.meta.get("TARGET", "")), links)


def _run(jobs: list[_Job], manners: Manners) -> None:
    """Give each host to one thread. Those are daemons, so that Ctrl-C need not wait for a slow server."""
    by_host: defaultdict[str, list[_Job]] = defaultdict(list)
    for job in jobs:
        links = defaultdict(list)
        for link in job.links:
            links[host(link[1])].append(link)
        for name, own in links.items():
            by_host[name].append(replace(job, links=own))
    waiting, errors = SimpleQueue[list[_Job]](), list[Exception]()
    for own_jobs in by_host.values():
        waiting.put(own_jobs)
    threads = [
        threading.Thread(target=_work, args=[waiting, manners, errors], daemon=True)
        for _ in range(min(len(by_host), _HOSTS_AT_ONCE))
    ]
    observer, total = progress.observer.get(), sum(len(job.links) for job in jobs)
    try:
        for thread in threads:
            thread.start()
        while not errors and (busy := next(filter(threading.Thread.is_alive, threads), None)):
            busy.join(_SECONDS_BETWEEN_LOOKS)
            if observer:
                observer("links", sum(len(job.result.links) for job in jobs), total)
    finally:
        manners.is_over.set()
    if errors:
        raise errors[0]


def _work(waiting: SimpleQueue[list[_Job]], manners: Manners, errors: list[Exception]) -> None:
    try:
        with suppress(Empty), Client.for_strangers() as client:
            while not manners.is_over.is_set():
                for job in waiting.get_nowait():
                    _check(job, Guest(client, manners), manners)
    except Exception as error:
        errors.append(error)


def _check(job: _Job, guest: Guest, manners: Manners) -> None:
    site, checked = Site(guest, job.pattern, [target for _, target in job.links]), []
    for source, target in job.links:
        checked.append(site.check(source, target))
        if manners.is_over.is_set():
            return
        job.result.links.append(checked[-1])
    job.result.target = job.result.target or unencoded_pattern(checked, job.pattern, site)
