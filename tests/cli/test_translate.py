import subprocess
import sys

import pytest

GRAMMAR = """
@COLOUR # rot # red
@COLOUR # rot # crimson # 0.5
@THING # das Haus ist @COLOUR # the house is @COLOUR
"""


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "g.grm").write_text(GRAMMAR)
    return tmp_path / "g.grm"


def test_the_example_is_the_default_and_each_line_gives_one(run):
    status, output, _ = run("translate", stdin="Wir treffen uns am Montag.\n\nXyz")
    first, *rest = output.split("\n")
    assert (status, rest) == (0, ["", "Xyz", ""])
    assert first.startswith("We") and first.endswith("meet on Monday.")


def test_a_grammar_translates_raw_text_alone_and_in_reverse(run, grammar):
    assert run("translate", "-g", grammar, stdin="Das Haus ist rot.")[1] == "The house is red.\n"
    assert run("translate", "-g", grammar, "--reverse", stdin="the house is red")[1] == (
        "das Haus ist rot\n"
    )


def test_nbest_lists_distinct_translations_with_scores(run, grammar):
    output = run("translate", "-g", grammar, "--nbest", 2, stdin="rot\nrot")[1]
    assert output == "0\t0.0000\tred\n0\t-0.6931\tcrimson\n1\t0.0000\tred\n1\t-0.6931\tcrimson\n"


def test_a_language_model_decides_as_far_as_its_scale_lets_it(run, grammar, tmp_path):
    run("lm", "-", "-o", tmp_path / "lm.arpa", stdin="crimson\n" * 20 + "a red b\n")
    command = "translate", "-g", grammar, "--lm", tmp_path / "lm.arpa"
    assert run(*command, stdin="rot")[1] == "crimson\n"
    assert run(*command, "--lm-scale", 0.01, stdin="rot")[1] == "red\n"


def test_lattices_are_read_and_a_bad_one_is_located(run, grammar):
    lattices = "((('tot', 0.6, 1), ('rot', 0.4, 1)),)\nrot\n"
    status, output, messages = run("translate", "-g", grammar, "--lattice", stdin=lattices)
    assert (status, output) == (2, "red\n")
    assert "standard input:2: expected a lattice" in messages


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("@A # a # x\n@B # b", "g.grm:2"),
        ("@A # @B # @B\n@B # @A # @A", "cycle"),
        ("@A # a # x\n@B # @A # x", "g.grm:2"),
    ],
)
def test_a_bad_grammar_is_refused_with_its_place(run, grammar, text, cause):
    grammar.write_text(text)
    status, output, messages = run("translate", "-g", grammar)
    assert (status, output) == (2, "")
    assert cause in messages.splitlines()[0]


@pytest.mark.system
def test_each_line_is_answered_as_it_arrives_and_a_closed_pipe_ends_quietly(grammar):
    command = [sys.executable, "-m", "cascade", "translate", "-q", "-g", grammar, "-j", "2"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        process.stdin.write(b"rot\n")
        assert process.stdout.readline() == b"red\n"
        process.stdout.close()
        process.stdin.write(b"rot\n" * 500)
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
