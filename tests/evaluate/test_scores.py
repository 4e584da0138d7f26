"""Scores against cases worked on paper, sacrebleu and NLTK."""

import random

import pytest
import sacrebleu

from cascade.evaluate.scores import TOKENIZERS, score
from cascade.support.errors import InputError


def random_lines(seed, longest):
    chance = random.Random(seed)
    return [" ".join(chance.choices("aabbcd.", k=chance.randint(0, longest))) for _ in range(60)]


def test_wer_counts_order_and_per_does_not():
    scores = score(["b a c", "x y z w", ""], ["a b c", "x q", "u v w"])
    assert scores.wer == 100 * (2 + 3 + 3) / 8
    assert scores.per == 100 * (0 + 3 + 3) / 8
    assert scores.mwer == scores.wer


def test_mwer_takes_the_nearest_reference_of_each_line():
    scores = score(["a b", "c d e"], ["a b", "x"], ["y y y y", "c d e f"])
    assert scores.wer == 100 * (0 + 3) / 3
    assert scores.mwer == 100 * (0 + 1) / 6


def test_nist_with_two_references_on_paper():
    # Of four reference words "a" tells 1 bit and "b" 2 bits; "b" after "a" tells 1 bit.
    assert score(["a b"], ["a c"], ["a b"]).nist == pytest.approx((1 + 2) / 2 + 1 / 1)


@pytest.mark.parametrize("longest", [9, 16])
def test_nist_agrees_with_nltk(longest):
    peer = pytest.importorskip("nltk.translate.nist_score")
    output, wanted = random_lines(1, longest), random_lines(2, 13)
    expected = peer.corpus_nist([[line.split()] for line in wanted], [x.split() for x in output])
    assert score(output, wanted).nist == pytest.approx(expected)


@pytest.mark.parametrize("tokenize", TOKENIZERS)
def test_bleu_and_chrf_are_sacrebleus(tokenize):
    output, *wanted = ([x.replace(" .", ".") for x in random_lines(n, 12)] for n in range(3))
    scores = score(output, *wanted, tokenize=tokenize)
    assert scores.bleu == sacrebleu.corpus_bleu(output, wanted, tokenize=tokenize).score
    assert scores.chrf == sacrebleu.corpus_chrf(output, wanted).score


def test_words_are_split_on_white_space_unless_a_tokenizer_is_named():
    assert score(["See you."], ["See  you ."]).wer == pytest.approx(200 / 3)
    assert score(["See you."], ["See  you ."], tokenize="13a").wer == 0


def test_the_best_and_the_worst_output():
    best, worst = (score([line], ["a b c d"]) for line in ("a b c d", ""))
    assert list(best.by_name().values()) == [0, 0, 0, 100, 100, 2]
    assert list(worst.by_name().values()) == [100, 100, 100, 0, 0, 0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((["a"], ["a"], ["a", "b"]), "2 in reference 2, 1 in the hypotheses"),
        ((["a"],), "at least one reference"),
        (([], []), "no words"),
        ((["a"], [" "]), "no words"),
        (("abc", "abd"), "lists of lines"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(InputError, match=cause):
        score(*arguments)


def test_a_tokenizer_that_would_download_is_refused():
    with pytest.raises(InputError, match="choose from none, 13a"):
        score(["a"], ["a"], tokenize="flores200")
