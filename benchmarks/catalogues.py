"""Counting the GND numbers of a catalogue, beside a script on pymarc."""

import random
import sys
from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from pathlib import Path

import pymarc

from .extracting import extract
from .measuring import alternate, measure, print_table, rate

RECORDS = 100_000
_DIFFERENT_RECORDS = 50_000
_OPTIONS = ["--set=PREFIX=https://d-nb.info/gnd/", "--set=TARGET=https://example.org/search?gnd={ID}"]
_PEER = [sys.executable, Path(__file__).with_name("plain_pymarc.py")]
_WORDS = ["Beiträge", "zur", "Geschichte", "der", "Stadt", "und", "ihrer", "Bibliothek", "Briefe", "Verlag", "1902"]


def catalogues(folder: Path) -> None:
    output, rows = folder / "output", []
    for name, path in (("ISO 2709", folder / "books.mrc"), ("MARCXML", folder / "books.xml")):
        _write(path, RECORDS)
        commands = {"ours": extract(path, *_OPTIONS), "pymarc": [*_PEER, path]}
        if _counts(commands["ours"], output) != _counts(commands["pymarc"], output):
            sys.exit(f"the counts differ for {name}")
        ours, peer = alternate(commands, output).values()
        size = f"{name}, {path.stat().st_size / 1e6:.0f} MB"
        rows.append([size, f"{ours.seconds:.1f}", f"{peer.seconds:.1f}", f"{peer.seconds / ours.seconds:.1f}×"])
    print_table(f"{RECORDS:,} MARC records", ["Input", "Seconds", "pymarc", "Faster"], rows)


def catalogues_at_scale(folder: Path) -> None:
    path, rows = folder / "books.mrc", []
    _write(path, _DIFFERENT_RECORDS)
    for records in (1_000_000, 10_000_000):
        # The same file many times over, since ten million records would fill 15 GB.
        result = measure(extract(*[path] * (records // _DIFFERENT_RECORDS), *_OPTIONS), folder / "output")
        rows.append([f"{records:,}", f"{result.seconds:.0f}", rate(records, result), f"{result.megabytes:.0f}"])
    print_table("ISO 2709 at scale", ["Records", "Seconds", "Records/s", "Peak MB"], rows)


def _counts(command: list[str | Path], output: Path) -> set[str]:
    measure(command, output)
    return {line for line in output.read_text(encoding="utf-8").splitlines() if line[:1].isdigit()}


def _write(path: Path, records: int) -> None:
    with path.open("wb") as file:
        writer = pymarc.XMLWriter(file) if path.suffix == ".xml" else pymarc.MARCWriter(file)
        for record in islice(_records(), records):
            writer.write(record)
        writer.close(close_fh=False)


def _records() -> Iterator[pymarc.Record]:
    """Yield records like a national bibliography's: 30 fields, 1,500 bytes, and two persons in two spellings each."""
    chance = random.Random(21)
    for number, tag in enumerate(cycle(["100", "110"])):
        record = pymarc.Record(leader="00000nam a2200000 c 4500", fields=[pymarc.Field("001", data=f"b{number}")])
        for plain_tag in range(200, 480, 10):
            texts = {code: " ".join(chance.choices(_WORDS, k=2)) for code in "abc"[: chance.randint(2, 3)]}
            record.add_field(_field(str(plain_tag), texts.items()))
        for name_tag in [tag, "700", "689", "689"][: chance.randint(0, 4)]:
            person = _gnd_number(int(1_000_000 * chance.random() ** 3))
            spellings = [f"(DE-588){person}", f"(uri)https://d-nb.info/gnd/{person}", f"(DE-101){person}"]
            record.add_field(_field(name_tag, [*(("0", text) for text in spellings), ("a", "Muster, Anna")]))
        yield record


def _field(tag: str, subfields: Iterable[tuple[str, str]]) -> pymarc.Field:
    return pymarc.Field(tag, pymarc.Indicators(" ", " "), [pymarc.Subfield(*pair) for pair in subfields])


def _gnd_number(number: int) -> str:
    digits = str(11_000_000 + number)
    weighted = sum(int(digit) * weight for weight, digit in enumerate(reversed(digits), 2))
    return digits + "0123456789X"[-weighted % 11]
