import numpy as np
import pytest

from cascade import Translator, export_levels, load_model, save_model, train_model
from cascade.align.words.hmm import WIDEST_JUMP
from cascade.grammar.syntax.loading import parse_grammar
from cascade.train.labelling import reestimate


def test_reestimation_is_equation_6_7_and_leaves_unseen_targets_alone():
    grammar = parse_grammar(
        "@D # Samstag # Saturday\n@D # Sonnabend # Saturday\n@D # So # Sun # 0.2"
    )
    probabilities = reestimate(grammar, np.array([3.0, 0.0, 0.0]), 0.5)
    assert probabilities == pytest.approx([3.5 / 4, 0.5 / 4, 0.2])


def test_training_counts_the_patterns_of_every_level(tmp_path):
    (tmp_path / "g.grm").write_text(
        "@D # Samstag # Saturday\n@D # Sonnabend # Saturday\n"
        "@W # am @D # on @D\n@W # an einem @D # on @D\n"
    )
    pairs = [("komm am Samstag", "come on Saturday")] * 3
    model = train_model(pairs, tmp_path / "g.grm", tokenized=True)
    lines = set(export_levels(model))
    assert {"@D # Sonnabend # Saturday # 0.125", "@W # am @D # on @D # 0.875"} <= lines
    assert any(line.startswith("@PHRASE # komm @W # come @W") for line in lines)


# The text "a b", "x y" alone suggests a-x and b-y. This derivation allows only a-y and b-x.
CROSSING = "@A # a # y\n@S # @A b # x @A\n"


def linked(model):
    words = model.symbols.words
    return {(words[s], words[t]): n for s, t, n in model.word_links.counts.tolist() if s and t}


@pytest.mark.parametrize("help_", ["none", "dictionary", "compound"])
def test_the_reestimated_lexicon_and_jumps_are_used_and_saved(tmp_path, help_):
    (tmp_path / "g.grm").write_text(CROSSING)
    (tmp_path / "d.tsv").write_text("e\tv\n")
    pairs = [("a b", "x y"), ("e", "v-v" if help_ == "compound" else "v")] * 3
    options = {"dictionaries": tmp_path / "d.tsv"} if help_ == "dictionary" else {}
    plain = train_model(pairs, tokenized=True, **options)
    assert {("a", "x"), ("b", "y")} <= linked(plain).keys()
    save_model(train_model(pairs, tmp_path / "g.grm", tokenized=True, **options), tmp_path / "m")
    model = load_model(tmp_path / "m")
    assert linked(model) == {("a", "y"): 3, ("b", "x"): 3, pairs[1]: 3}
    back = WIDEST_JUMP - 1
    assert (model.word_links.jumps[:, back] > plain.word_links.jumps[:, back]).all()


def test_a_word_without_a_pattern_is_guessed_by_the_reestimated_lexicon(tmp_path):
    # The given links join everything, so no word has a pattern of its own.
    (tmp_path / "g.grm").write_text(CROSSING)
    pairs, links = [("a b", "x y")] * 3, [[(0, 0), (0, 1), (1, 0), (1, 1)]] * 3
    for grammars, guess in ((), "y"), (tmp_path / "g.grm", "x"):
        model = train_model(pairs, grammars, tokenized=True, alignments=links)
        assert Translator(model).translate("b") == guess
