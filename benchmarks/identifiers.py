"""Following redirects, translating by a concordance, and comparing two dumps."""

import json
import shlex
import sys
from itertools import islice
from pathlib import Path

from .converting import LINKS, ours
from .dumps import IDS, PREFIX
from .measuring import BEACON2RDF, Result, alternate, measure, print_table

REDIRECTS = 650_000
LARGE_LINKS = 10_000_000
_CHANGED = LARGE_LINKS // 100
_LABELS, _PARTNERS = 1_000_000, 200_000
_DNB = "https://d-nb.info/standards/elementset/dnb#"
_COLUMNS = ["Run", "Seconds", "Peak MB"]


def redirects(folder: Path) -> None:
    dump, file, output = IDS.write(folder / "dump.txt", LINKS), folder / "redirects.jsonld", folder / "output"
    _write_monthly_file(file)
    commands = {
        "loading the redirects": ours(IDS.write(folder / "ten.txt", 10), f"--redirects={file}"),
        "converting without them": ours(dump),
        "loading them and converting": ours(dump, f"--redirects={file}"),
    }
    results = alternate(commands, output)
    with output.open() as triples:
        if not any(line.startswith(f"<{PREFIX}10") and line.split(">")[0].endswith("X") for line in triples):
            sys.exit("no redirect was followed")
    print_table(f"{REDIRECTS:,} redirects and {LINKS:,} links", _COLUMNS, map(_row, results.items()))


def comparing(folder: Path) -> None:
    old, new = IDS.write(folder / "old.txt", LARGE_LINKS), IDS.write(folder / "new.txt", LARGE_LINKS, skip=_CHANGED)
    output, results = folder / "output", {}
    results["diff"] = measure([*BEACON2RDF, "diff", old, new, "--quiet"], output, status_wanted=1)
    changes = _lines(output) - 1
    for dump in (old, new):
        measure(ours(dump, "--only=links"), dump.with_suffix(".nt"))
    script = "export LC_ALL=C; sort old.nt > a && sort new.nt > b && comm -3 a b"
    results["sort and comm, on ready N-Triples"] = measure(
        ["sh", "-c", f"cd {shlex.quote(str(folder))}; {script}"], output
    )
    if _lines(output) != changes:
        sys.exit("diff and comm disagree")
    with (concordance := folder / "concordance.txt").open("w") as file:
        file.write(f"#PREFIX: http://www.wikidata.org/entity/\n#TARGET: {PREFIX}\n")
        file.writelines(f"Q{row[0]}||{row[0]}\n" for row in islice(IDS.rows(LARGE_LINKS + _CHANGED), _CHANGED, None))
    results["--via"] = measure(ours(old, "--only=links", f"--via={concordance}"), output)
    if _lines(output) != _lines(old.with_suffix(".nt")) - changes // 2:
        sys.exit("--via gave a wrong number of links")
    print_table(f"Two dumps of {LARGE_LINKS:,} links", _COLUMNS, map(_row, results.items()))


def lopsided(folder: Path) -> None:
    """Measure the shapes whose cost must not grow with one link or one source."""
    header = f"#PREFIX: {PREFIX}\n#TARGET: https://example.org/{{ID}}\n"
    old, new, one, concordance = (folder / f"{name}.txt" for name in ("old", "new", "one", "concordance"))
    for dump, edition in ((old, "first"), (new, "second")):
        with dump.open("w") as file:
            file.write(header)
            file.writelines(f"118540238|Letter {number}, {edition} edition\n" for number in range(_LABELS))
    one.write_text(f"{header}118540238|Goethe\n")
    with concordance.open("w") as file:
        file.write(f"#PREFIX: {PREFIX}\n#TARGET: http://www.wikidata.org/entity/\n")
        file.writelines(f"118540238||Q{number + 1}\n" for number in range(_PARTNERS))
    commands = {
        f"converting a concordance in which one source has {_PARTNERS:,} partners": ours(concordance),
        "--via that concordance": ours(one, f"--via={concordance}"),
    }
    results = alternate(commands, folder / "output")
    for name, options in ((f"diff of one link with {_LABELS:,} labels", []), ("the same with --json", ["--json"])):
        results[name] = measure([*BEACON2RDF, "diff", old, new, "-q", *options], folder / "output", status_wanted=1)
    print_table("Lopsided dumps", _COLUMNS, map(_row, results.items()))


def _write_monthly_file(path: Path) -> None:
    """Write redirects as the national library does. One link in a hundred of the dump has an old number."""
    in_dump = [row[0] for row in islice(IDS.rows(LINKS), 0, None, 100)]
    with path.open("w") as file:
        for number in range(REDIRECTS):
            old = in_dump[number] if number < len(in_dump) else f"11{number:08}"
            new = f"https://d-nb.info/gnd/10{number:07}X"
            record = {
                "@id": f"https://d-nb.info/gnd/{old}",
                "http://www.w3.org/2002/07/owl#sameAs": [{"@id": new}],
                f"{_DNB}canonicalUri": [{"@value": new}],
            }
            file.write(("," if number else "[") + json.dumps(record) + "\n")
        file.write("]")


def _lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(1 for _ in file)


def _row(named: tuple[str, Result]) -> list[str]:
    name, result = named
    return [name, f"{result.seconds:.1f}", f"{result.megabytes:.0f}"]
