from support import GND, A, B, C, T, refused_register, register, run

PATTERNS = ["--set", f"PREFIX={GND}", "--set", f"TARGET={T}"]


def folder_of(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_folder_of_records_is_one_register(tmp_path):
    files = {
        "a/1.xml": f'<person xml:id="p1"><idno type="gnd">{A}</idno></person>',
        "b/2.xml": '<person xml:id="p2"/>',
        "b/letter.xml": '<TEI xmlns="http://www.tei-c.org/ns/1.0"/>',
        "build.xml": "<project/>",
        "notes.txt": "x",
        ".git/x.json": "{",
    }
    done = run("extract", folder_of(tmp_path, files), *PATTERNS, "--strict")
    assert done.out.endswith(f"\n\n{A}||p1\n")
    assert done.err.endswith("left out: 2 files of no known kind, 1 record without a GND number\n")


def test_inputs_of_several_kinds_make_one_dump(tmp_path):
    files = {
        "a.csv": f"name,gnd\nAnna,{A}\n",
        "b.json": f'{{"gnd": "{B}"}}',
        "c.nt": f"<{T}c> <urn:p:same> <{GND}{C}> .",
    }
    folder_of(tmp_path, files)
    assert register([tmp_path / name for name in files])[0] == [f"{C} c", f"{A} {A} Anna", f"{B} {B}"]


def test_a_finding_names_its_own_file(tmp_path):
    folder_of(tmp_path, {"a.csv": f"gnd\n{A}\n", "b.csv": f"gnd\n{A}\nx\n"})
    assert [
        line.split(": ")[0] for line in run("extract", "a.csv", "b.csv", *PATTERNS, cwd=tmp_path).err.splitlines()[:3]
    ] == [
        "b.csv:2",
        "b.csv:3",
        "a.csv and 1 more",
    ]


def test_a_broken_file_in_a_folder_fails_the_run(tmp_path):
    error = refused_register(folder_of(tmp_path, {"a.csv": f"gnd\n{A}\n", "b.ttl": "<a> <b"}))
    assert (error.code, error.file) == ("bad-rdf", str(tmp_path / "b.ttl"))


def test_a_folder_without_data_is_refused(tmp_path):
    assert "no RDF, TEI, JSON or table" in refused_register(folder_of(tmp_path, {"a.md": "x"})).message
