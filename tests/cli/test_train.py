import pytest

import cascade
from cascade.support.disk.folders import shipped

EXAMPLE = shipped("examples") / "appointments"
TRAIN = EXAMPLE / "train.de", EXAMPLE / "train.en"
DEV = "--dev", EXAMPLE / "dev.de", EXAMPLE / "dev.en"


def test_a_model_translates_unseen_text_and_a_grammar_helps(run, tmp_path):
    references = (EXAMPLE / "test.en").read_text("utf-8").splitlines()
    error_rates = []
    for grammar in (), ("-g", EXAMPLE / "grammar.grm"):
        assert run("train", *TRAIN, "-o", tmp_path / "model", *DEV, *grammar)[:2] == (0, "")
        output = run("translate", EXAMPLE / "test.de", "-m", tmp_path / "model")[1]
        error_rates.append(cascade.score(output.splitlines(), references).wer)
    assert error_rates[1] < error_rates[0] < 45


def test_the_model_does_not_depend_on_the_number_of_threads(run, tmp_path):
    for jobs in 1, 3:
        run("train", *TRAIN, *DEV, "-g", EXAMPLE, "-o", tmp_path / str(jobs), "-j", jobs)
    assert (tmp_path / "1/model.json").read_bytes() == (tmp_path / "3/model.json").read_bytes()


def test_one_pair_in_one_file_is_enough(run, tmp_path):
    (tmp_path / "c.txt").write_text("guten Tag ||| good day\n")
    run("train", tmp_path / "c.txt", "-o", tmp_path / "m", "--dev", tmp_path / "c.txt")
    assert run("translate", "-m", tmp_path / "m", stdin="guten Tag")[1] == "good day\n"


def test_a_grammar_is_used_in_reverse(run, tmp_path):
    run("train", *TRAIN[::-1], "-g", EXAMPLE / "grammar.grm", "--reverse", "-o", tmp_path / "m")
    assert "halb drei" in run("translate", "-m", tmp_path / "m", stdin="At half past two.")[1]


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [("a\nb\n", "x\n", "tgt"), ("\n", "x\n", "no pair with words"), (None, "x\n", "src")],
)
def test_bad_text_gets_one_line_and_leaves_no_model(run, tmp_path, source, target, cause):
    if source:
        (tmp_path / "src").write_text(source)
    (tmp_path / "tgt").write_text(target)
    status, _, messages = run("train", tmp_path / "src", tmp_path / "tgt", "-o", tmp_path / "m")
    assert (status, messages.count("\n")) == (2, 1)
    assert cause in messages
    assert not (tmp_path / "m").exists()
