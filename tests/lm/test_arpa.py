import random
from math import log

import pytest

from cascade import InputError
from cascade.lm.arpa import read_arpa, write_arpa
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate

PRUNED = """made by another tool
\\data\\
ngram 1=4
ngram 2=1
ngram 3=1

\\1-grams:
-99 <s> -0.1
-1 </s>
-0.5 a -0.2
-0.7 b -0.3

\\2-grams:
-0.4 b a -0.6

\\3-grams:
-0.05 a a b

\\end\\
"""


def random_text(words, size):
    rng = random.Random(size)
    return [rng.choices(words, k=rng.randint(0, 7)) for _ in range(size)]


def test_a_model_survives_writing_and_reading_with_words_that_look_like_markers(tmp_path):
    words = ["a", "<s>", "</s>", "<unk>", "\\<s>", "\\end\\", "\\", "😀"]
    ngrams = estimate(random_text(words, 60), 4)
    write_arpa(ngrams, tmp_path / "lm.arpa")
    before, after = compile_ngrams(ngrams), compile_ngrams(read_arpa(tmp_path / "lm.arpa"))
    for sentence in random_text([*words, "new"], 30):
        assert after.cost(sentence) == pytest.approx(before.cost(sentence), abs=1e-3)


def test_kenlm_scores_our_file_as_we_do(tmp_path):
    kenlm = pytest.importorskip("kenlm")
    ngrams = estimate(random_text("abcde", 200), 5, whole_up_to=2)
    write_arpa(ngrams, tmp_path / "lm.arpa")
    ours, theirs = compile_ngrams(ngrams), kenlm.Model(str(tmp_path / "lm.arpa"))
    for sentence in random_text("abcdef", 30):
        expected = -log(10) * theirs.score(" ".join(sentence))
        assert ours.cost(sentence) == pytest.approx(expected, abs=1e-3)


def test_a_file_without_the_parts_of_an_ngram_backs_off_as_on_paper(tmp_path):
    (tmp_path / "lm.arpa").write_text(PRUNED)
    costs = compile_ngrams(read_arpa(tmp_path / "lm.arpa")).word_costs(["a", "a", "b", "a"])
    assert costs / log(10) == pytest.approx([0.6, 0.7, 0.05, 0.4, 0.6 + 0.2 + 1])


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("-0.7 b", "x b", ":11: expected a log probability"),
        ("-0.4 b a", "-0.4 b c", ":14: 'c' is not among"),
        ("ngram 2=1", "ngram 2=2", ":16: 1 distinct 2-grams, but the header says 2"),
        ("-0.7 b", "0.7 b", ":11: expected a log probability"),
        ("-0.4 b a -0.6", "-0.4 b", ":14: expected a log probability, 2 word"),
        ("ngram 2=1", "ngram 4=1", ":4: expected `ngram 2=COUNT`"),
        ("\\2-grams:", "\\3-grams:", r":13: expected `\\2-grams:`"),
        ("\\end\\", "", "ends early"),
        ("\\data\\", "", "not ARPA"),
    ],
)
def test_a_malformed_file_is_located(tmp_path, good, bad, message):
    (tmp_path / "lm.arpa").write_text(PRUNED.replace(good, bad))
    with pytest.raises(InputError, match=message):
        read_arpa(tmp_path / "lm.arpa")
