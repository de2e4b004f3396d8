import gzip
import io
import random
import re
import tarfile
import zipfile
from collections import Counter

import pymarc
import pytest
from support import GND, T, as_file, extracted, link_lines, little_memory

import beacon2rdf
from beacon2rdf import DumpError

META = {"PREFIX": GND, "TARGET": T + "{ID}"}
A, B, C = "118540238", "118607626", "11857745X"
SPELLINGS = ["(DE-588){}", "(uri)http://d-nb.info/gnd/{}", "https://d-nb.info/gnd/{}", "https://lobid.org/gnd/{}."]


def record(*fields, leader="00000nam a2200000 c 4500", number="b1"):
    made = pymarc.Record(leader=leader, fields=[pymarc.Field("001", data=number)])
    for tag, *subfields in fields:
        made.add_field(
            pymarc.Field(tag, pymarc.Indicators(" ", " "), [pymarc.Subfield(s[0], s[1:]) for s in subfields])
        )
    return made


def binary(*records):
    return b"".join(record.as_marc() for record in records)


def xml(*records):
    return b"<collection>" + b"\n".join(map(pymarc.record_to_xml, records)) + b"</collection>"


def links(source, meta=META, **options):
    with beacon2rdf.extract(
        as_file(source) if isinstance(source, bytes | str) else source, meta=meta, **options
    ) as dump:
        return sorted(dump, key=lambda link: (link.source, link.target)), dump


def hits(source, **options):
    return {link.target.removeprefix(T): link.hits for link in links(source, **options)[0]}


def generated(seed, size):
    chance = random.Random(seed)
    for number in range(size):
        fields = [("245", "aÜber die GND: <1> & (2)", "cgnd")]
        for _ in range(chance.randint(0, 6)):
            identifier = chance.choice([A, B, C, C.lower(), "4031483-2"])
            value = chance.choice([*SPELLINGS, "(DE-101){}", "{}"]).format(identifier)
            fields.append((chance.choice(["100", "689", "700", "CAT"]), "aMüller", chance.choice("000z1") + value))
        yield record(*fields, number=f"b{number}", leader=f"00000{chance.choice('nncd')}am a2200000 c 4500")


def as_pymarc_reads(data):
    for read in pymarc.MARCReader(data):
        values = [sub.value for field in read.fields for sub in field.subfields if sub.code != "z"]
        found = {match[1].upper() for value in values if (match := re.search(r"(?:588\)|gnd/)([\dXx-]+)", value))}
        yield from ((identifier, read["001"].data) for identifier in found if read.leader[5] != "d")


@pytest.mark.parametrize("syntax", [binary, xml])
@pytest.mark.parametrize("seed", range(3))
def test_generated_records_are_read_as_pymarc_reads_them(syntax, seed):
    records = list(generated(seed, 400))
    expected = sorted(as_pymarc_reads(binary(*records)))
    assert hits(syntax(*records)) == Counter(identifier for identifier, _ in expected)
    found = links(syntax(*records), columns="target=001")[0]
    assert [(link.source.removeprefix(GND), link.target.removeprefix(T)) for link in found] == expected


@pytest.mark.parametrize("syntax", [binary, xml])
def test_a_record_counts_once_however_the_mentions_are_put_aside(syntax):
    records = list(generated(4, 150))
    expected = Counter(identifier for identifier, _ in as_pymarc_reads(binary(*records)))
    narrowed = hits(syntax(*records), columns="source=700$0")
    with little_memory():
        assert hits([as_file(syntax(*records[:70])), as_file(syntax(*records[70:]))]) == expected
        assert hits(syntax(*records), columns="source=700$0") == narrowed


@pytest.mark.parametrize("spelling", ["(DE-588)", "(de-588a)", "PND:", "p227:", "hub.culturegraph.org/entityfacts/"])
def test_each_mark_is_found_without_another_beside_it(spelling):
    assert hits(binary(record(("100", f"0{spelling}{A}"), ("500", f"ap22 gdn {B}")))) == {A: 1}


def test_a_record_without_fields_mentions_nobody():
    assert hits(binary(record(("100", f"0(DE-588){A}")), pymarc.Record())) == {A: 1}


def test_what_real_binary_files_have():
    one = binary(record(("100", f"0(DE-588){A}")))
    with_hashes = one[:8] + b"##" + one[10:]
    assert hits(b"\xef\xbb\xbf" + one + b"\r\n" + with_hashes + b"\n\x1a") == {A: 2}


def test_the_directory_need_not_be_in_the_order_of_the_fields():
    data = binary(record(("100", f"0(DE-588){A}"), ("700", f"0(DE-588){B}")))
    swapped = data[:36] + data[48:60] + data[36:48] + data[60:]
    assert hits(swapped, columns="source=700$0") == {B: 1}


def test_a_heading_in_marc_8_is_decoded():
    data = binary(
        record(("035", f"a(DE-588){A}"), ("100", "aM_uller, Anna,", "d1900-"), leader="00000nz  a2200000n  4500")
    )
    [link], dump = links((data[:9] + b" " + data[10:]).replace(b"_", b"\xe8"))
    assert (link.target, link.label, dump.findings.counts) == (T + "b1", "Müller, Anna", {})


@pytest.mark.parametrize("syntax", [binary, xml])
def test_a_subfield_can_name_the_authority_of_a_bare_number(syntax):
    fields = [("650", f"0{A}", "2gnd"), ("650", f"0{B}", "2viaf"), ("650", f"0(DE-101){C}", "2gnd"), ("650", f"0{C}")]
    assert hits(syntax(record(*fields))) == {A: 1}
    assert hits(syntax(record(*fields)), meta={**META, "PREFIX": "http://viaf.org/viaf/"}) == {B: 1}


def test_any_prefix_selects_the_uris_under_it():
    data = binary(record(("100", "0http://id.loc.gov/authorities/names/n79003362", f"0(DE-588){A}")))
    assert hits(data, meta={**META, "PREFIX": "https://id.loc.gov/authorities/names/"}) == {"n79003362": 1}


def test_a_malformed_number_is_reported_and_a_title_is_not():
    data = binary(record(("100", f"0(DE-588){A}"), ("700", "0(DE-588)0815"), ("245", "aGND: 10 years on")))
    assert links(data)[1].findings.counts == {"bad-identifier": 1}


def test_where_asks_the_whole_record_and_a_label_is_the_nearest():
    data = binary(
        record(("041", "ager"), ("700", f"0(DE-588){A}", "aAnna"), ("700", f"0(DE-588){B}", "aBernd")),
        record(("041", "aeng"), ("700", f"0(DE-588){A}"), ("700", f"0(DE-588){C}"), number="b2"),
    )
    assert hits(data, where={"041$a": "eng"}) == {A: 1, C: 1}
    found, dump = links(data, columns="target=001,label=700$a", where=["041 $a=ger"])
    assert [(link.target, link.label) for link in found] == [(T + "b1", "Anna"), (T + "b1", "Bernd")]
    assert not dump.findings.counts


def test_a_field_that_this_file_lacks_may_be_named():
    assert hits(binary(record(("100", f"0(DE-588){A}"))), columns="source=100$0+711$0") == {A: 1}


TITLE = record(("100", "0http://viaf.org/viaf/24602065"), ("600", f"0(DE-588){A}"))
AUTHORITY = record(("024", f"a{B}", "2gnd"), leader="00000nz  a2200000n  4500")


@pytest.mark.parametrize(
    ("data", "options", "told"),
    [
        (binary(TITLE), {"meta": {**META, "PREFIX": "https://orcid.org/"}}, "under .*d-nb.info/gnd/.*viaf.org"),
        (binary(TITLE), {"meta": {}}, "--set PREFIX.*viaf.org"),
        (binary(TITLE), {"columns": "source=700$0"}, r"only in 600\$0"),
        (binary(TITLE), {"columns": "source=author"}, r"mentions are in 600\$0"),
        (binary(TITLE), {"columns": "target=035$a"}, r"there are only .*001 \(b1\)"),
        (binary(TITLE), {"columns": "label=001"}, "add target="),
        (binary(TITLE, AUTHORITY), {}, "--records authority"),
        (binary(TITLE, TITLE, TITLE)[:-9], {}, "record 3 .* cut off"),
        (binary(TITLE) + binary(TITLE).replace(b"viaf", b"vi"), {}, "record 2 .* its leader says"),
        (xml(TITLE, TITLE, TITLE)[:-40], {}, "at record 3, the XML is malformed"),
        (xml(*[TITLE] * 400, record(("500", "aBAD"))).replace(b"BAD", b"&bad"), {}, "at record 401"),
        (b'<!DOCTYPE c [<!ENTITY a "b">]>' + xml(TITLE), {}, "declares entities"),
        (f"003@ $01\n028A $7gnd/{A}\n\n003@ $02\nnonsense\n", {}, "record 2 .*nonsense"),
        (f"003@ $01\n028A $7gnd/{A}\n003@ $02\n", {}, "record 1 .*two numbers"),
        (f"003@ \x1f01\x1e\n003@ \x1f02\x1e028A \x1f7gnd/{A}", {}, "record 2 .* cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) and "003@" not in value else "",
)
def test_a_refusal_says_why(data, options, told):
    with pytest.raises(DumpError, match=told):
        links(data, **options)


def test_records_picks_one_kind_of_a_mixed_export():
    assert hits(binary(TITLE, AUTHORITY), records="bibliographic") == {A: 1}
    assert [link.source for link in links(binary(TITLE, AUTHORITY), records="authority")[0]] == [GND + B]


PICA = f"002@ $0Aau\n003@ $01\n021A $a5 $$ a day$$7gnd/{C}\n028A $7Tp1$Agnd$0{A}\n"
PICA += f"\n\n003@ $02\n044K/01 $7gnd/{A}$zgnd/{B}\n"
NORMALIZED = PICA.replace("\n\n\n", "\n\0").replace("\n", "\x1e").replace("$", "\x1f").replace("\x1f\x1f", "$")


@pytest.mark.parametrize("data", [PICA, PICA.replace("\n", "\r\n"), NORMALIZED.replace("\0", "\n") + "\n"])
def test_pica_is_the_same_in_each_form(data):
    assert hits(data) == {A: 2}


def test_pica_authority_records_are_a_register():
    data = f"002@ $0Tp1\n003@ $0123\n003U $ahttp://d-nb.info/gnd/{A}$zhttp://d-nb.info/gnd/{C}\n028A $dAnna$aMuster\n"
    [link], _ = links(data + f"028R $7gnd/{B}\n")
    assert (link.source, link.target, link.label) == (GND + A, T + "123", "Muster, Anna")


@pytest.mark.parametrize("sample", [binary(*generated(0, 3), TITLE), PICA.encode(), NORMALIZED.encode(), xml(TITLE)])
def test_a_damaged_file_is_read_or_refused(sample):
    chance, outcomes = random.Random(21), Counter()
    for turn in range(150):
        data = bytearray(sample)
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data))
            data[start : start + chance.choice([0, 1, 1, 1, 12])] = [chance.choice(b"09z$\x1b\x1d\x1e\x1f\xe8\xff\n\0")]
        try:
            links(bytes(data), columns="target=001,label=245$a" if turn % 2 else None)
            outcomes["read"] += 1
        except beacon2rdf.BeaconError:
            outcomes["refused"] += 1
    assert outcomes["read"]
    assert outcomes["refused"]


def test_binary_marc_that_is_cut_inside_a_record_is_always_refused():
    first, data = len(binary(TITLE)), binary(TITLE, TITLE)
    for size in range(first + 1, len(data)):
        with pytest.raises(DumpError, match="record 2"):
            links(data[:size])


FILES = {"one.mrc.gz": gzip.compress(binary(TITLE)), "sub/export": xml(TITLE), "notes.txt": b"a,b\n"}


def tar():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in FILES.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def test_folders_and_archives_are_searched_by_content(tmp_path):
    (tmp_path / "sub").mkdir()
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        for name, data in FILES.items():
            archive.writestr(name, data)
            (tmp_path / name).write_bytes(data)
    assert hits(tmp_path) == hits(zipped.getvalue()) == hits(gzip.compress(tar())) == {A: 2}


@pytest.mark.parametrize("size", [600, 1024, 1100])
def test_a_tar_archive_that_is_cut_off_is_refused(size):
    with pytest.raises(DumpError, match="cut-off"):
        links(tar()[:size])


def test_a_catalogue_in_the_folder_of_a_register_is_left_out_but_cannot_be_named_beside_it(tmp_path):
    (tmp_path / "people.csv").write_text(f"gnd,url\n{B},{T}b\n")
    (tmp_path / "books.mrc").write_bytes(binary(TITLE)[:-5])
    assert hits(tmp_path) == {"b": None}
    with pytest.raises(DumpError, match="make a dump of each"):
        links([tmp_path / "people.csv", as_file(binary(TITLE))])


def test_a_wrong_length_in_the_leader_is_a_warning_if_the_directory_proves_the_record_whole():
    whole = binary(TITLE)
    dump, counts = extracted(b"%05d" % (len(whole) - 1) + whole[5:], meta=META)
    assert (link_lines(dump), counts) == (link_lines(extracted(whole, meta=META)[0]), {"record-length": 1})
