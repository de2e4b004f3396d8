import io

import pytest
from support import GND, A, B, S, T, converted

from beacon2rdf import validate


def counts(data):
    return validate(io.BytesIO(data if isinstance(data, bytes) else data.encode())).counts


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (f"#PREFIX: {S}\n#TARGET: {T}index.php?article=16\n\na\nb\n", "pattern-doubt"),
        (f"#PREFIX: {S}\n#TARGET: {T}{{ID}}\n\na||diary/1603\nb||diary/1604\n", "pattern-doubt"),
        (f"#PREFIX: {S}\n#TARGET: {T}{{ID}};\n\na\nb\n", "pattern-ending"),
        (f"#PREFIX: {S}\n#TARGET: {T}{{ID}}\n\na\n#ERROR: query aborted\n", "maybe-incomplete"),
        (f"#PREFIX: {S}\n#TARGET: {T}{{ID}}\n\na|{S}x\nb|{S}x\n", "column-doubt"),
        (f"#PREFIX: {S}\n#TARGET: {T}{{ID}}\n\na|{S}x\nb|Goethe\nc\n", "column-doubt"),
        (f"#PREFIX: {S}\n#TARGET: {T}{{ID}}\n\na|3|Goethe, J.\nb|4|Schiller, F.\n", "column-doubt"),
    ],
)
def test_rewriting_a_dump_hides_no_doubt(data, code):
    rewritten = converted(data, "beacon")
    assert code in counts(data) and code in counts(rewritten)
    assert converted(rewritten, only="links") == converted(data, only="links")


@pytest.mark.parametrize(
    "data",
    [
        f"gnd,name\n{A},Goethe\n{B},Schiller\n",
        f"#PREFIX: {GND}\n#TARGET: {T}\ngnd;name\n{A};Goethe\n{B};Schiller\n",
        f"#PREFIX: {S}\n#TARGET: {T}\n1,Goethe\n2,Schiller\n",
        "a,b\nc,d\n",
    ],
)
def test_a_table_is_called_a_table(data):
    (finding,) = validate(io.BytesIO(data.encode())).findings
    assert "this is a table" in finding.message and "extract" in finding.message


@pytest.mark.parametrize(
    "lines", [f"{A},Goethe\n{B},Schiller\n", "Goethe, Johann\nSchiller, Friedrich\n", "Müller,_Hans\n", "52.5,13.4\n"]
)
def test_what_only_has_commas_stays_a_dump(lines):
    assert validate(io.BytesIO(f"#PREFIX: {S}\n#TARGET: {T}\n{lines}".encode())).links == lines.count("\n")
