import gzip
import io
import zipfile

import pytest
from support import HEADER, T, numbered_dump, read_all, refusal


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


DUMP = HEADER + "a\n"


@pytest.mark.parametrize(
    "files",
    [
        {"a.txt": DUMP},
        {"d/": "", "d/a.txt": DUMP, "__MACOSX/d/._a.txt": "x", "README.txt": "x"},
        {"a.gz": gzip.compress(DUMP.encode())},
    ],
)
def test_the_one_dump_in_an_archive_is_read(files):
    assert [link.target for link in read_all(zipped(files))[0]] == [T + "a"]


def test_two_dumps_are_not_chosen_between():
    assert "'a.txt', 'b.txt'" in refusal(zipped({"a.txt": DUMP, "b.txt": DUMP})).message


def test_max_size_counts_what_is_unpacked():
    assert refusal(zipped({"a.txt": DUMP + "a\n" * 50_000}), max_size=10_000).code == "too-large"


def test_a_damaged_member_is_refused():
    assert refusal(zipped({"a.txt": numbered_dump(100)}, zipfile.ZIP_STORED).replace(b"n50", b"n05")).code == "cut-off"


def test_an_archive_of_too_many_files_is_refused():
    assert refusal(zipped({str(number): "" for number in range(10_001)})).code == "too-large"


def test_a_method_that_cannot_be_bounded_is_refused():
    assert "unpack it" in refusal(zipped({"a.txt": DUMP}, zipfile.ZIP_BZIP2)).message
