import pytest
from support import S, T, read_all

XML = f'<beacon prefix="{S}" target="{T}">\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_xml_is_read_in_its_declared_encoding(encoding):
    data = f'<?xml version="1.0" encoding="{encoding}"?><!-- x -->{XML}<link source="a" annotation="ü|"/></beacon>'
    assert read_all(data.encode(encoding))[0][0].label == "ü|"


def test_xml_findings_have_their_line_however_far_down():
    data = XML + "".join(f'<link source="n{n}"/>\n' for n in range(70_000)) + "<link/>\n<other/></beacon>"
    assert [(finding.line, finding.code) for finding in read_all(data)[1].findings] == [
        (70_002, "no-source"),
        (70_003, "stray-text"),
    ]
