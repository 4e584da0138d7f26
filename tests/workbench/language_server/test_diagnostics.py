import asyncio
import subprocess
import sys

import pytest
from lsprotocol.types import DiagnosticSeverity as Severity

ENDLESS = 'export X = Determinize[("a" : "b")* "c" | ("a" : "c")* "d"];\n'
DAY = "@DAY # Montag # Monday\n"
WHEN = "@WHEN # am @DAY # on @DAY\ntest @WHEN # am Montag # on Monday\n"


def span(mark):
    return mark.range.start.line, mark.range.start.character, mark.range.end.character


@pytest.mark.system
def test_a_failing_test_shows_what_came_out_until_it_is_mended(editor, write):
    path = write("g.grm", "")
    [mark] = editor.check(path, DAY + WHEN.replace("on @", "at @"))
    assert (mark.message, span(mark)) == ("expected: on Monday; actual: at Monday", (2, 0, 34))
    assert editor.check(path, DAY + WHEN) == []


@pytest.mark.parametrize(("words", "start"), [("😀 ü", 10), ("u\u0308\u2028a", 10), ("a", 7)])
def test_columns_are_utf16_units_of_the_text_as_typed(editor, write, words, start):
    assert editor.capabilities.position_encoding == "utf-16"
    [mark] = editor.check(write("g.grm", ""), f"# Days\r\n@A # {words} @DYA # @DYA\r\n{DAY}")
    assert span(mark) == (1, start, start + 4)
    assert "did you mean @DAY?" in mark.message


def test_each_faulty_line_is_marked_and_its_users_are_not(editor, write):
    marks = editor.check(write("g.grm", ""), "@DAY # Montag\n" + WHEN + "@B # @NONE # @NONE\n")
    assert [span(mark)[0] for mark in marks] == [0, 3]


@pytest.mark.system
def test_warnings_and_assertions(editor, write):
    text = 'export N = "[0-9]"+;\nx = AssertEqual["a", "b"];\n'
    warning, failure = editor.check(write("g.grm", ""), text)
    assert (warning.severity, span(warning)) == (Severity.Warning, (0, 11, 18))
    assert (failure.code, span(failure)[0]) == ("test", 1)


def test_an_unsaved_edit_fails_the_test_of_a_neighbour(editor, write):
    days, when = write("days.grm", DAY), write("when.grm", WHEN)
    assert editor.check(days, DAY.replace("Monday", "Sunday")) == []
    assert "on Sunday" in editor.marks(when)[0].message
    editor.close(days)
    editor.marks(when, until=lambda marks: not marks)


def test_unrelated_files_leave_each_other_alone(editor, write):
    write("broken.grm", "@X # @\nexport = ;")
    french = write("french.grm", "@DAY # Montag # lundi\ntest @DAY # Montag # lundi\n")
    english = write("english.grm", DAY + "test @DAY # Montag # Monday\n")
    editor.check(write("when.grm", WHEN), WHEN)
    for path in (english, french):
        assert editor.check(path, path.read_text()) == []
    assert not any(
        each.diagnostics
        for each in editor.published
        if each.uri in (english.as_uri(), french.as_uri())
    )


def test_a_part_is_checked_within_the_file_that_includes_it(editor, write):
    write("main.grm", DAY + "include 'parts/when.grm';\n")
    assert editor.check(write("parts/when.grm", WHEN), WHEN) == []


def test_unsaved_imports_and_lexicons_count(editor, write):
    library, table = write("lib/l.grm", 'export A = "a";'), write("days.tsv", "Montag\tMonday\n")
    text = "import 'lib/l.grm' as l;\nlexicon 'days.tsv' as DAY;\nexport B = l.A;\n" + WHEN
    path = write("g.grm", "")
    assert editor.check(path, text) == []
    editor.type(table, "Montag\tSunday\n")
    assert "on Sunday" in editor.marks(path, until=bool)[0].message
    assert "unknown name b" in editor.check(library, "export A = b;")[0].message
    [mark] = editor.marks(path, until=lambda marks: marks[0].code == "error")
    assert span(mark) == (0, 8, 17)
    assert mark.related_information[0].location.uri == library.as_uri()


def test_a_file_that_was_never_saved(editor, write):
    assert editor.check(write("days.grm", DAY).with_name("new ü.grm"), WHEN) == []


@pytest.mark.system
def test_an_endless_statement_holds_up_nothing(editor, write):
    path, other = write("g.grm", ""), write("other.grm", "")
    editor.type(path, DAY + ENDLESS)
    editor.run(asyncio.sleep(0.5))
    assert "@DAY" in editor.ask("hover", path, 0, 2).contents.value
    assert editor.check(other, DAY) == []
    assert editor.check(path, DAY) == []
    assert not any(each.diagnostics for each in editor.published if each.uri == path.as_uri())


def test_results_belong_to_the_version_that_they_name(editor, write):
    path, typed = write("g.grm", ""), {}
    for number in range(20):
        editor.type(path, f"@A # a # {number}\ntest @A # a # b\n")
        typed[editor.versions[path]] = f"expected: b; actual: {number}"
        editor.run(asyncio.sleep(0.001 * number))
    editor.marks(path)
    seen = [
        (p.version, p.diagnostics[0].message) for p in editor.published if p.uri == path.as_uri()
    ]
    assert seen == sorted(seen)
    assert set(seen) <= set(typed.items())


def test_without_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    status, output, messages = run("lsp")
    assert (status, output) == (2, "")
    assert "cascade-mt[lsp]" in messages


@pytest.mark.system
def test_the_server_ends_with_its_input():
    ended = subprocess.run([sys.executable, "-m", "cascade", "lsp"], input=b"", capture_output=True)
    assert (ended.returncode, ended.stdout, ended.stderr) == (1, b"", b"")
