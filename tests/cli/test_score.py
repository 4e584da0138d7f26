"""`cascade score` as a user runs it."""

import io
import json

import pytest

from cascade.cli.main import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "output").write_text("we meet on Monday.\n")
    (tmp_path / "wanted").write_text("we will meet on Monday.\n")
    (tmp_path / "longer").write_text("one\ntwo\n")
    (tmp_path / "latin").write_bytes("Grüße\n".encode("cp1252"))


def test_prints_one_score_a_line(capsys):
    assert main(["score", "output", "wanted"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == ["WER", "PER", "mWER", "BLEU", "chrF", "NIST"]
    assert lines[0] == "WER   20.00"


def test_json_from_standard_input_with_two_references(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("we meet on Monday.\n"))
    assert main(["score", "-", "wanted", "--json", "output", "--tokenize", "13a"]) == 0
    scores = json.loads(capsys.readouterr().out)
    assert (scores["WER"], scores["mWER"], scores["BLEU"]) == (100 / 6, 0, 100)


def test_another_encoding(capsys):
    assert main(["score", "latin", "latin", "--encoding", "cp1252"]) == 0
    assert "WER    0.00" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["output", "longer"], "longer:2: unequal numbers of lines: 2 here, 1 in output"),
        (["output", "absent"], "absent: no such file"),
        (["-", "-"], "only one of the files can be standard input"),
    ],
)
def test_bad_input_gets_one_line(capsys, words, message):
    assert main(["score", *words]) == 2
    assert capsys.readouterr() == ("", f"cascade: {message}\n")
