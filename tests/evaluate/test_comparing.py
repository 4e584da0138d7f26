import json

import pytest

from cascade import compare, score

REFERENCE = [f"a b c d e {n}" for n in range(100)]


def spoiled(lines):
    return [line.replace("c", "x") if n in lines else line for n, line in enumerate(REFERENCE)]


def test_the_scores_are_those_of_score_and_the_interval_is_binomial():
    half = spoiled(range(50))
    result = compare(half, REFERENCE, REFERENCE, samples=4000)
    assert result.bleu.first == pytest.approx(score(half, REFERENCE).bleu)
    assert result.wer.first == pytest.approx(50 / 6)
    # 100 fair coins give 40 to 60 heads in 95% of the trials.
    assert result.wer.first_interval == pytest.approx((40 / 6, 60 / 6), abs=0.2)
    assert result.wer.p_value < 0.001


def test_a_difference_within_chance_is_not_significant():
    assert compare(spoiled(range(20)), spoiled(range(20, 41)), REFERENCE).bleu.p_value > 0.5
    assert compare(REFERENCE, REFERENCE, REFERENCE).wer.p_value == 1


def test_the_command_lists_the_largest_change_first(run, tmp_path):
    for name, lines in ("a", REFERENCE), ("b", [*spoiled([3])[:-1], "z"]):
        (tmp_path / name).write_text("\n".join(lines))
    arguments = "score", tmp_path / "a", tmp_path / "a", "--compare", tmp_path / "b"
    assert json.loads(run(*arguments, "--json")[1])["changed"] == [[99, 0, 6], [3, 0, 1]]
    assert "line 100: 0 word errors in A, 6 in B" in run(*arguments)[1]
