import bz2
import gzip
import lzma

import pytest
from support import GND, HEADER, SEE_ALSO, S, T, read_all

from beacon2rdf import Link

CLEAN = (
    f"#FORMAT: BEACON\n#PREFIX: {GND}\n#TARGET: {T}{{ID}}\n#NAME: Größe; Maß\n\n118540238|Müller, Name\n118607626|12\n"
)


AS_CELLS = f'#FORMAT: BEACON;;\n#PREFIX: {GND};;\n#TARGET: {T}{{ID}};;\n"#NAME: Größe; Maß";;\n;;\n'


SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end of file": CLEAN + "\x1a",
    "tabs": CLEAN.replace("|", "\t"),
    "semicolons": AS_CELLS + "118540238;Müller, Name;\n118607626;12;\n",
    "commas": AS_CELLS.replace(";;", ",,") + '118540238,"Müller, Name",\n118607626,12,\n',
    "padded lines": AS_CELLS + "118540238|Müller, Name;;\n118607626|12;;\n",
    "quoted lines": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "warning above": "<br />\n<b>Notice</b>: Undefined index<br />\n" + CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip twice": gzip.compress(gzip.compress(CLEAN.encode())),
    **{
        f"{kind.__name__} in two streams": kind.compress(CLEAN[:40].encode()) + kind.compress(CLEAN[40:].encode())
        for kind in (gzip, bz2, lzma)
    },
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_dump_reads_the_same_however_it_was_saved(data):
    links, dump = read_all(data)
    assert dump.meta["NAME"] == "Größe; Maß"
    assert links == [
        Link(GND + "118540238", SEE_ALSO, T + "118540238", "Müller, Name"),
        Link(GND + "118607626", SEE_ALSO, T + "118607626", hits=12),
    ]


def test_quotes_around_each_token_are_removed():
    links, dump = read_all(HEADER + '"a"|"Say ""x|y"""|"t"\n"b"|12\n')
    assert [(link.source, link.label, link.hits) for link in links] == [
        (S + "a", 'Say "x|y"', None),
        (S + "b", None, 12),
    ]
    assert dump.findings.counts == {"separator": 2}


def test_quotes_in_a_label_alone_stay():
    assert read_all(HEADER + 'a|"Faust"|t\n')[0][0].label == '"Faust"'
