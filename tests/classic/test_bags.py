import random
from itertools import permutations

import pytest
from corpora import appointments

import cascade

ENGLISH = [target for _, target in appointments()]


@pytest.mark.parametrize("order", [2, 3, 5])
def test_no_permutation_has_a_better_score_from_kenlm(order, run, tmp_path):
    kenlm = pytest.importorskip("kenlm")
    rng, arpa = random.Random(order), tmp_path / "model.arpa"
    text = [
        " ".join(rng.choices("abcdef", [8, 5, 3, 2, 1, 1], k=rng.randint(1, 8))) for _ in range(80)
    ]
    cascade.NgramModel.estimate(text, order, tokenized=True).save(arpa)
    bags = [rng.choices("abcdefz", k=length) for length in [0, 1, *[6] * 20, 7]]
    _, output, _ = run(
        "unscramble", "--arpa", arpa, stdin="".join(" ".join(b) + "\n" for b in bags)
    )
    score = kenlm.Model(str(arpa)).score
    for bag, line in zip(bags, output.splitlines(), strict=True):
        assert sorted(line.split()) == sorted(bag)
        assert score(line) == pytest.approx(
            max(score(" ".join(p)) for p in permutations(bag)), abs=1e-4
        )


def test_words_keep_their_capitals_and_marks():
    model = cascade.NgramModel.estimate(ENGLISH, 3)
    assert list(cascade.unscramble(["Monday. on meet will We"], model)) == [
        "We will meet on Monday."
    ]


def test_a_long_line_is_restored_by_the_beam():
    words = [f"w{n}" for n in range(90)]
    model = cascade.NgramModel.estimate([" ".join(words)] * 3, 3, tokenized=True)
    mixed = " ".join(random.Random(0).sample(words, len(words)))
    assert list(cascade.unscramble([mixed], model)) == [" ".join(words)]
