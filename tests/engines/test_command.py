import os
import select
import shlex

import pytest

from cascade.engines import command
from cascade.engines.base import EngineError, Query
from cascade.engines.specs import open_engine
from cascade.formats.pairs import Languages
from cascade.support.system import USES_POSIX

pytestmark = pytest.mark.system


def opened(*words):
    return open_engine("command:" + shlex.join(map(str, words)), Languages())


def drafts(script, *texts):
    return opened("sh", "-c", script).drafts([Query(text) for text in texts])


@pytest.mark.parametrize("script", ["cat", 'all=$(cat); echo "$all"', "tee /dev/stderr"])
def test_more_lines_than_a_pipe_holds_come_back_whether_or_not_they_are_buffered(script):
    texts = [f"größe {number} [1]" for number in range(20_000)]
    assert drafts(script, *texts) == [[text] for text in texts]


def test_blank_lines_and_line_breaks_shift_nothing():
    assert drafts("grep .", "a\nb", " ", "c\u2028d") == [["a b"], [], ["c d"]]
    assert drafts(r"printf 'x\r\n\ny\fz'", "a", "b", "c") == [["x"], [], ["y\fz"]]
    assert drafts("exit 1", "") == [[]]


def test_a_reader_of_paragraphs_gets_a_blank_line_after_each_line(tmp_path):
    (program := tmp_path / "apertium").write_text("#!/bin/sh\ngrep -n ''")
    program.chmod(0o755)
    assert opened(program).drafts([Query("a"), Query(""), Query("b")]) == [["1:a"], [], ["3:b"]]


def test_no_shell_reads_the_arguments():
    engine = open_engine("command:echo '$HOME  x' | *", Languages())
    assert engine.drafts([Query("a")]) == [["$HOME  x | *"]]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("head -n 1", "lines: 1 for 2"),
        ("cat; echo more", "lines: 3 for 2"),
        ("true", "lines: 0 for 2"),
        (r"printf '\377\n\n'", "not UTF-8"),
        ("cat; echo no such mode >&2; exit 3", "status 3: no such mode"),
        ("echo Error: mode >&2; echo usage >&2; exit 1", "status 1: Error: mode"),
        ("kill -9 $$", "signal 9"),
        ("yes", "far more"),
    ],
)
def test_faults_are_engine_errors(script, message):
    with pytest.raises(EngineError, match=message):
        drafts(script, "a", "b")


@pytest.mark.parametrize("ending", ["wait", "exec >&- 2>&-; wait", *["exit"] * USES_POSIX])
def test_a_timeout_ends_the_children_too(ending, tmp_path, monkeypatch):
    """Only POSIX also finds a child whose parent has ended."""
    monkeypatch.setattr(command, "SECONDS_TO_START", 0.2)
    monkeypatch.setattr(command, "SECONDS_PER_LINE", 0)
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    quiet = "2>&-" if ending != "exit" else ""
    with pytest.raises(EngineError, match="did not end within"):
        drafts(f"sleep 60 >{pipe} {quiet} & {ending}", "a")
    # The pipe ends only when the child that holds it is gone.
    assert select.select([reader], [], [], 10)[0] and os.read(reader, 1) == b""
    os.close(reader)


def test_keys_stay_out_of_names_and_errors(monkeypatch):
    monkeypatch.setenv("MY_TOKEN", "secret1")
    script = 'echo bad $MY_TOKEN "$@" >&2; exit 1'
    words = "--key", "secret2", "--password=secret3", "http://me:secret4@localhost"
    engine = opened("/bin/sh", "-c", script, "sh", *words)
    with pytest.raises(EngineError, match="bad") as raised:
        engine.drafts([Query("a")])
    assert engine.name == "command:sh"
    assert "secret" not in f"{raised.value} {engine.identity}"


def test_the_identity_follows_the_program_its_arguments_and_their_files(tmp_path):
    program, rules, table = (tmp_path / name for name in ("program", "rules", "table"))
    for path in program, rules, table:
        path.write_text("a")
    program.chmod(0o755)
    words = program, rules, f"--table={table}", "x" * 5000
    seen = [opened(*words).identity, opened(*words, "-u").identity]
    assert opened(*words).identity == seen[0]
    for path in program, rules, table:
        os.utime(path, (1, 1))
        seen.append(opened(*words).identity)
    assert len(set(seen)) == len(seen)
    with pytest.raises(EngineError, match="could not be started"):
        opened(program).drafts([Query("a")])
