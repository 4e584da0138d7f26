"""The scores here are model-labelled."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from cascade import InputError, Judgement, Judgements, SubjectiveRate

ROWS = "s\ta b c\t10\ns\ta b d\t6\ns\tx y z\t0\nt\tp\t7\tone\nt\tp\t9\tother\n"


@pytest.fixture(autouse=True)
def files(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rows.tsv").write_text(ROWS)
    Path("src").write_text("s\ns\nt\nu\n\n")
    Path("hyp").write_text("a  b c\na b e\np\nq\n\n")
    assert run("judge", "db", "--import", "rows.tsv")[0] == 0


def test_the_rate_is_that_worked_on_paper(run):
    # The lines score 10, the mean of 10 and 6, and the mean of 7 and 9. Left out in turn, the
    # translations of s are estimated at 6, 10 and 8.
    expected = SubjectiveRate(100 - 260 / 3, 2, 1, 1, 1.0, 10 * (4 + 4 + 8) / 3)
    assert json.loads(run("judge", "db", "src", "hyp", "--json")[1]) == pytest.approx(
        vars(expected)
    )
    report = run("judge", "db", "src", "hyp")[1]
    assert "rate\t13.33\n" in report and "1 (33% of the rate)" in report


def test_asking_shows_the_neighbours_and_keeps_each_score(run):
    status, output, _ = run(
        "judge", "db", "src", "hyp", "--ask", "--judge", "me", stdin="11\n4,5\n"
    )
    shown = [line.split("  (")[0].split() for line in output.splitlines()[:5]]
    assert shown == [
        s.split() for s in ("line 2: s", "10.0 a b c", "6.0 a b d", "0.0 x y z", "new a b e")
    ]
    assert (status, "estimate: 8.0" in output, "line 4: u" in output) == (0, True, True)
    assert [j for j in Judgements("db") if j.judge == "me"] == [("s", "a b e", 4.5, "me")]


@pytest.mark.parametrize("name", ["all.tsv", "all.csv", "all.xlsx"])
def test_an_export_imports_as_the_same(run, name):
    Judgements("db").add([Judgement('"q", he said', "=1+1", 2.5), Judgement("s", "", 0)])
    assert run("judge", "db", "--export", name)[0] == run("judge", "copy", "--import", name)[0] == 0
    assert list(Judgements("copy")) == list(Judgements("db")) and len(list(Judgements("db"))) == 7


def test_titles_below_a_heading_give_the_order_of_the_columns(run):
    Path("sheet.csv").write_text("Scores in May;;\nScore;Source;Translation\n7,5;s;t\n")
    assert run("judge", "new", "--import", "sheet.csv", "--judge", "me")[0] == 0
    assert list(Judgements("new")) == [("s", "t", 7.5, "me")]


def test_a_new_score_replaces_only_that_of_its_judge():
    Judgements("db").add([Judgement("t", " p ", 1, "one")])
    assert Judgements("db").nearest("t", "p q") == [(1, 5.0, "p")]


@pytest.mark.parametrize("row", ["s\tt\t11", "s\tt\tnan", "s\tt", "\tt\t1"])
def test_a_bad_row_is_named_and_nothing_is_imported(run, row):
    Path("bad.tsv").write_text(f"v\tw\t3\n{row}\n")
    for database in "db", "new":
        status, _, messages = run("judge", database, "--import", "bad.tsv")
        assert (status, "bad.tsv:2" in messages) == (2, True)
    assert len(list(Judgements("db"))) == 5 and not Path("new").exists()


def test_other_files_are_left_alone():
    with closing(sqlite3.connect("theirs")) as database:
        database.execute("CREATE TABLE notes (text)")
    for name in "theirs", "rows.tsv":
        before = Path(name).read_bytes()
        with pytest.raises(InputError, match=name):
            Judgements(name).add([Judgement("s", "t", 1)])
        assert Path(name).read_bytes() == before
    with pytest.raises(InputError, match="no such file"):
        list(Judgements("missing"))
