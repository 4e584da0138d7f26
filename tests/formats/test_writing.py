import bz2
import csv
import errno
import gzip
import lzma
import os

import openpyxl
import polib
import pytest

from cascade import read_corpus
from cascade.support.disk.atomic import replacing_file, replacing_folder

PAIRS = [
    ("Quelle", "Ziel"),
    ("=1+1", "=2+2"),
    ("+49 30", "@home"),
    ('"a" b', '"c'),
    ("'=x", "-l'a"),
    ("' -x", "'-v' y"),
    ("a; b, c", "<b> & \\n _x0041_"),
    ("=1+1", "#N/A"),
]


@pytest.fixture
def prepare(run, tmp_path):
    def into(name):
        text = "\n".join(map(" ||| ".join, PAIRS))
        status, _, message = run(
            "prepare", "-", "--max-ratio", 99, "-o", tmp_path / name, stdin=text
        )
        assert status == 0, message
        return tmp_path / name

    return into


@pytest.mark.parametrize("name", ["o.tsv", "o.csv", "o.xlsx", "o.tmx", "o.po", "o.CSV.gz"])
def test_a_corpus_reads_back_as_it_was(prepare, name):
    assert read_corpus(prepare(name)) == PAIRS


def test_other_programs_find_the_format_and_no_formula(prepare):
    rows = csv.reader(prepare("o.csv").read_text("utf-8-sig").splitlines())
    assert not any(cell[0] in "=+-@" for row in rows for cell in row)
    sheet = openpyxl.load_workbook(prepare("o.xlsx")).active
    assert {cell.data_type for row in sheet for cell in row} == {"s"}
    assert [(entry.msgid, entry.msgstr) for entry in polib.pofile(prepare("o.po"))] == PAIRS


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
@pytest.mark.parametrize(
    ("command", "name", "text", "expected"),
    [
        ("translate", "o", "Montag\n", b"Monday\n"),
        ("translate", "o.po", 'msgid "Montag"\nmsgstr ""\n', b'msgstr "Monday"'),
        ("lm", "o.arpa", "a b\n", b"\\data\\"),
        ("prepare", "o.tsv", "a\tb\n", b"a\tb\n"),
    ],
)
def test_output_is_compressed(run, tmp_path, suffix, module, command, name, text, expected):
    run(command, "-", "-o", path := tmp_path / f"{name}{suffix}", stdin=text)
    assert expected in module.decompress(path.read_bytes())


@pytest.mark.parametrize(
    "words",
    [
        *("prepare o.json", "prepare o.ods", "prepare o.xlf", "prepare o.tsv.zst"),
        *(
            "prepare a.csv b.csv",
            "translate o.po",
            "lm o.xlsx",
            "train m.tar.gz",
            "compile g.far.gz",
        ),
    ],
)
def test_a_misleading_name_is_refused(run, tmp_path, words):
    command, *names = words.split()
    status, _, message = run(command, "-", "-o", *(tmp_path / n for n in names), stdin="a\tb\n")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert f"{names[0]}: the name says" in message


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_file_keeps_its_mode(prepare, mode):
    prepare("o.tsv").chmod(mode)
    assert prepare("o.tsv").stat().st_mode & 0o777 == mode


def test_a_folder_and_its_files_keep_their_modes(tmp_path):
    (folder := tmp_path / "m").mkdir(0o750)
    (folder / "a").touch(0o600)
    with replacing_folder(folder) as draft:
        (draft / "a").touch()
    assert [path.stat().st_mode & 0o777 for path in (folder, folder / "a")] == [0o750, 0o600]


@pytest.mark.parametrize("replacing", [replacing_file, replacing_folder])
def test_a_full_disk_names_the_file(tmp_path, replacing):
    with pytest.raises(OSError, match="result'"), replacing(tmp_path / "result"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
