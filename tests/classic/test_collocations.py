from math import log2

import pytest

import cascade

LINES = ["humpty dumpty sat down", "the king sat , down", "the humpty dumpty sat", "the king"]


def test_mutual_information_is_that_worked_on_paper():
    found = cascade.collocations(LINES, tokenized=True)
    # Of 14 words, 3 are "sat" and 3 "the". "sat down" stands together only once.
    assert {" ".join(each.words): (each.score, each.count) for each in found} == {
        "humpty dumpty": (pytest.approx(log2(2 * 14 / (2 * 2))), 2),
        "dumpty sat": (pytest.approx(log2(2 * 14 / (2 * 3))), 2),
        "the king": (pytest.approx(log2(2 * 14 / (3 * 2))), 2),
        "humpty dumpty sat": (pytest.approx(log2(2 * 14 / (2 * 3))), 2),
    }


@pytest.mark.parametrize("flags", [["--collocations"], []])
def test_the_command_lists_the_best_first(run, tmp_path, flags):
    (tmp_path / "text.en").write_text("\n".join(LINES))
    status, output, _ = run("lexicon", tmp_path / "text.en", "--longest", 2, *flags)
    assert (status, output.splitlines()[0], output.count("\n")) == (0, "humpty dumpty\t2.807\t2", 3)
