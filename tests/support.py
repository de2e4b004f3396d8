"""Helpers that all tests share."""

import io
import os
import re
import resource
import signal
import subprocess
import sys
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pytest
from pyoxigraph import Literal, RdfFormat, parse

import beacon2rdf
from beacon2rdf import BeaconError, DumpError

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
EXAMPLE_DUMPS = sorted([*EXAMPLES.glob("*.txt"), *EXAMPLES.glob("*.xml")])
COMMAND = [sys.executable, "-m", "beacon2rdf"]

S, T = "http://example.org/s/", "http://example.com/t/"
GND = "https://d-nb.info/gnd/"
SEE_ALSO = "http://www.w3.org/2000/01/rdf-schema#seeAlso"
LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
HEADER = f"#FORMAT: BEACON\n#PREFIX: {S}\n#TARGET: {T}{{ID}}\n"


def as_file(data):
    return io.BytesIO(data.encode() if isinstance(data, str) else data)


def run(*args, stdin=b"", env=None, **options):
    """Run the command line as a user would. Whatever happens, there must be no traceback."""
    environment = {**os.environ, **(env or {})}
    done = subprocess.run(
        [*COMMAND, *map(str, args)], input=stdin, capture_output=True, env=environment, timeout=120, **options
    )
    done.out, done.err = done.stdout.decode(errors="replace"), done.stderr.decode()
    assert "Traceback" not in done.err, done.err
    return done


def read_all(data, **options):
    """The links, and the dump with its findings."""
    with beacon2rdf.read(as_file(data), **options) as dump:
        return list(dump), dump


def codes(data, **options):
    return dict(read_all(data, **options)[1].findings.counts)


def converted(data, to="nt", **options):
    output = io.BytesIO()
    beacon2rdf.convert(as_file(data), output, to=to, **options)
    return output.getvalue()


def triples(data, syntax=RdfFormat.N_TRIPLES):
    return sorted(str(quad.triple) for quad in parse(data, syntax))


def extracted(source=None, **options):
    """The dump that `extract` and `write` make, and the counts of their findings."""
    output = io.BytesIO()
    source = as_file(source) if isinstance(source, str | bytes) else source
    summary = beacon2rdf.write(beacon2rdf.extract(source, **options), output)
    return output.getvalue().decode(), summary.counts


def link_lines(dump):
    return dump.partition("\n\n")[2].splitlines()


def numbered_dump(count, header=HEADER, start=0):
    return header + "".join(f"n{number}\n" for number in range(start, start + count))


def round_trip_faults(dump):
    """Go BEACON → RDF → BEACON → RDF. Returns the regenerated dump, and what differs that the law does not excuse."""
    first = converted(dump, dump_iri="urn:x:dump")
    regenerated, counts = extracted(first)
    second = converted(regenerated, dump_iri="urn:x:dump")
    (old_links, old_texts, old_meta), (new_links, new_texts, new_meta) = (
        _parts(dump, first),
        _parts(regenerated, second),
    )

    faults = [f"link {triple}" for triple in old_links ^ new_links]
    sharers = defaultdict(int)
    for _, _, target in old_links:
        sharers[target] += 1
    for key in {*old_texts, *new_texts}:
        is_ambiguous = len(old_texts[key]) > 1 and sharers[key[0]] > 1 and "ambiguous-label" in counts
        if old_texts[key] != new_texts[key] and not is_ambiguous and "text-changed" not in counts:
            faults.append(f"text {key}: {old_texts[key]} became {new_texts[key]}")
    # The writer adds a TIMESTAMP and a MESSAGE, and infers its own patterns; it writes text where there was XML.
    may_change = "uriSpace|uriRegexPattern|[mM]ediaType" + "|void#triples" * bool(
        {"ambiguous-label", "text-changed"} & set(counts)
    )
    may_appear = may_change + "|terms/modified|field-MESSAGE"
    # Where nothing else names the dump, that MESSAGE is its title.
    if any("field-MESSAGE" in triple for triple in new_meta - old_meta):
        may_change, may_appear = (names + "|terms/title|terms/description" for names in (may_change, may_appear))
    faults += [f"lost {triple}" for triple in old_meta - new_meta if not re.search(may_change, triple)]
    faults += [f"gained {triple}" for triple in new_meta - old_meta if not re.search(may_appear, triple)]
    return regenerated.encode(), sorted(faults)[:5]


def _parts(dump, ntriples):
    metadata = set(triples(converted(dump, dump_iri="urn:x:dump", only="metadata")))
    links, texts = set(), defaultdict(set)
    for subject, predicate, value, _ in parse(ntriples, RdfFormat.N_TRIPLES):
        if f"{subject} {predicate} {value}" in metadata:
            continue
        if isinstance(value, Literal):
            texts[subject.value, predicate.value].add(str(value))
        else:
            links.add((subject.value, predicate.value, value.value))
    return links, texts, metadata


PREFIXES = f"""@prefix s: <{S}> . @prefix t: <{T}> .
@prefix gnd: <{GND}> . @prefix dcterms: <http://purl.org/dc/terms/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix void: <http://rdfs.org/ns/void#> . @prefix dcat: <http://www.w3.org/ns/dcat#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
"""


def fields_of(dump):
    return dict(line[1:].split(": ", 1) for line in dump.partition("\n\n")[0].splitlines())


def written(links, meta=None, **options):
    output = io.BytesIO()
    summary = beacon2rdf.write(beacon2rdf.Dump(meta, links), output, **options)
    return output.getvalue().decode(), summary.counts


PERSONS = EXAMPLES / "persons.txt"


TURTLE = PERSONS.with_suffix(".ttl").read_bytes()


BROKEN_LATE = numbered_dump(20_000) + "#PREFIX: http://example.net/\n"


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def refusal(data, **options):
    with pytest.raises(DumpError) as caught:
        read_all(data, **options)
    return caught.value


def outcome(data, **options):
    """Everything that a user can see of a conversion."""
    try:
        links, dump = read_all(data, **options)
        return (
            links,
            list(dump.findings),
            dump.findings.counts,
            converted(data, **options),
            converted(data, "ttl", **options),
        )
    except BeaconError as error:
        return str(error)


AWKWARD = HEADER + '#NAME: "x" \\ <&>\n-a.|"q" \\u0022 ]]>\na.b|7\nKöln||descr|x y\n1:2|𝔘😀\nc\n'


UNDER_GND = {"PREFIX": GND, "TARGET": T}
A, B, C = "118540238", "118607626", "11850553X"


def register(data, meta=UNDER_GND, **options):
    """The links of an extraction as "source target label", without GND and T; and the counts of its findings."""
    with beacon2rdf.extract(as_file(data) if isinstance(data, str | bytes) else data, meta=meta, **options) as dump:
        links = [(link.source.removeprefix(GND), link.target.removeprefix(T), link.label, link.hits) for link in dump]
    return sorted(" ".join(str(part) for part in link if part is not None) for link in links), dict(
        dump.findings.counts
    )


def refused_register(data, **options):
    with pytest.raises(DumpError) as caught:
        register(data, **options)
    return caught.value


@contextmanager
def little_memory():
    """So little that a few links take every way that millions would."""
    with (
        patch("beacon2rdf.bulk.spool.IN_MEMORY_BYTES", 64),
        patch("beacon2rdf.bulk.hashes.HASHES_PER_RUN", 5),
        patch.multiple("beacon2rdf.bulk.partitions", IN_MEMORY_BYTES=200, PARTITION_BYTES=500, _WAITING_BYTES=100),
        patch("beacon2rdf.origins.graphs.triples._CHARACTERS_PER_STRETCH", 300),
        patch("beacon2rdf.origins.graphs.ntriples._BLOCK_SIZE", 400),
        patch("beacon2rdf.origins.catalogues.mention_table._MENTIONS_AT_ONCE", 3),
        patch("beacon2rdf.io.inputs.CHUNK_SIZE", 400),
        patch.multiple("beacon2rdf.bulk.sorting", RUN_BYTES=200, _CHUNK_BYTES=100),
    ):
        yield


def hear_ctrl_c():
    """For a child process, since a shell's background job inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
