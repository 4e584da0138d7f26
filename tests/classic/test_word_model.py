import json
from itertools import pairwise, product
from math import ceil, comb, inf, log
from statistics import fmean

import numpy as np
import pytest
from corpora import appointments, write_pairs

import cascade
from cascade.align.words.hmm import WIDEST_JUMP
from cascade.classic.words.channel import Channel
from cascade.classic.words.options import Weights
from cascade.classic.words.storage import Parts
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.text.conventions import Conventions
from cascade.text.vocabulary import Vocabulary

SOURCE, TARGET, LONGEST = "abc", "xyz", 5


def random_model(seed):
    """Every target word translates every source word, and may be silent."""
    rng = np.random.default_rng(seed)

    def costs(*shape):
        return -np.log(rng.dirichlet([0.5] * shape[-1], shape[:-1]) + 1e-9)

    fertility = np.full((7, 10), 30.0)
    fertility[:, :4] = costs(7, 4)
    offsets, candidates = np.array([0, 3, 6, 9, 9, 9, 9]), np.array([3, 4, 5] * 3, np.int32)
    tables = costs(3, 3).ravel(), costs(6), fertility, np.arange(6, dtype=np.int32)
    channel = Channel(
        offsets, candidates, *tables, costs(2, 51, 25), -np.log([0.8, 0.2]), candidates[:3]
    )
    text = [rng.choice(list(TARGET), rng.integers(2, 5)).tolist() for _ in range(3)] * 4
    plain, weights = Conventions.verbatim(), Weights(rng.uniform(1, 2), rng.uniform(0, 1))
    symbols, lm = Vocabulary(SOURCE + TARGET), compile_ngrams(estimate(text, 3))
    return cascade.WordModel(Parts(plain, plain, symbols, channel, lm, weights))


def channel_cost(channel, source, target, alignment):
    """-ln P(source, alignment | target) of model 4, by equations 32 and 45 of Brown et al."""
    spurious = alignment.count(None)
    real = len(source) - spurious
    if spurious > real:
        return inf
    cost = spurious * channel.spurious[1] + (real - spurious) * channel.spurious[0]
    cost += sum(channel.from_empty[f] for f, i in zip(source, alignment, strict=True) if i is None)
    centre = -1
    for i, word in enumerate(target):
        cept = [j for j, own in enumerate(alignment) if own == i]
        cost += channel.fertility[3 + word, len(cept)]
        for k, (before, j) in enumerate(pairwise([centre, *cept])):
            cost += channel.translation[3 * source[j] + word]
            cost += channel.distortion[min(k, 1), source[j], j - before + WIDEST_JUMP]
        centre = ceil(fmean(cept)) if cept else centre
    return cost - log(comb(real, spurious))


def by_brute_force(model, source):
    *_, channel, lm, weights = model._parts
    found = []
    for target in (t for n in range(1, LONGEST + 1) for t in product(range(3), repeat=n)):
        words = [TARGET[word] for word in target]
        prior = weights.lm * lm.cost(words) - weights.length * len(words)
        if not found or prior < found[0][0]:
            for alignment in product([None, *range(len(target))], repeat=len(source)):
                cost = prior + channel_cost(channel, source, target, alignment)
                found = [min([*found, (cost, words, alignment)], key=lambda each: each[0])]
    return found[0]


def test_unpruned_it_finds_the_best_sentence():
    seen = set()
    for seed in range(12):
        model, source = random_model(seed), np.random.default_rng(seed).integers(3, size=3).tolist()
        cost, words, alignment = by_brute_force(model, source)
        assert model._search([SOURCE[f] for f in source], 0) == (
            words,
            pytest.approx(cost, abs=1e-4),
        )
        linked = [i for i in alignment if i is not None]
        signs = {
            "silent": len(set(linked)) < len(words),
            "reordered": linked != sorted(linked),
            "spurious": None in alignment,
            "fertile": len(set(linked)) < len(linked),
        }
        seen |= {name for name, is_seen in signs.items() if is_seen}
    assert seen == set(signs)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("words") / "model"
    cascade.WordModel.train(appointments(), order=3).save(path)
    return path


def test_it_reorders_and_writes_words_that_have_no_source(translate, folder):
    lines = ["Wir treffen uns am Montag.", "", "Wir könnten uns am Freitag treffen."]
    assert translate(lines, "-m", folder) == [
        "We will meet on Monday.",
        "",
        "We could meet on Friday.",
    ]


def test_numbers_placeholders_and_unknown_words_are_copied_once(translate, folder):
    (output,) = translate(["Wir treffen {name} in Xanten in Raum 417 um 15 Uhr."], "-m", folder)
    assert [output.count(each) for each in ("{name}", "Xanten", "417", "15")] == [1] * 4
    assert sum(map(str.isdigit, output)) == 5


def test_a_long_line_and_the_narrowest_beam_get_an_answer(translate, folder):
    (output,) = translate(["am Montag in Xanten und " * 60], "-m", folder, "--beam", 1)
    assert output.count("Xanten") == 60


def test_the_command_trains_and_tunes(run, trained, translate, tmp_path):
    dev = write_pairs(tmp_path / "dev.tsv", appointments("dev")[:8])
    options = trained(appointments(), "--method", "words", "--dev", dev)
    assert translate(["Bis Montag!"], *options) == ["See you on Monday!"]


@pytest.mark.parametrize(
    "words",
    [
        *("translate --json", "translate -g de-en", "translate --nbest 2", "translate --format po"),
        *("explain Hallo", "learn {pairs}", "tune {pairs}", "serve --port 0", "coverage"),
    ],
)
def test_what_needs_a_cascade_says_so(run, folder, words, tmp_path):
    pairs = write_pairs(tmp_path / "pairs.tsv", [("Hallo", "Hello")])
    files = sorted(folder.rglob("*"))
    status, output, messages = run(*words.format(pairs=pairs).split(), "-m", folder, stdin="a\n")
    assert (status, output, "word-based model" in messages) == (2, "", True)
    assert sorted(folder.rglob("*")) == files


def test_training_refuses_a_grammar(run, tmp_path):
    pairs = write_pairs(tmp_path / "pairs.tsv", [("Hallo", "Hello")])
    status, _, messages = run(
        "train", pairs, "--method", "words", "-g", "de-en", "-o", tmp_path / "m"
    )
    assert (status, "-g is for a cascade" in messages, (tmp_path / "m").exists()) == (
        2,
        True,
        False,
    )


def test_a_forged_table_gets_a_message(run, folder, tmp_path):
    cascade.WordModel.load(folder).save(tmp_path / "m")
    np.save(tmp_path / "m" / "classes.npy", np.load(folder / "classes.npy") + 1000)
    manifest = json.loads((folder / "model.json").read_text())
    (tmp_path / "m" / "model.json").write_text(json.dumps(manifest | {"checksums": {}}))
    status, _, messages = run("translate", "-m", tmp_path / "m", stdin="Hallo\n")
    assert (status, "damaged" in messages) == (2, True)


def test_a_search_without_a_beam_stops_before_it_fills_the_memory(run, folder):
    line = "Wir könnten uns am Freitag um acht Uhr treffen\n"
    status, _, messages = run("translate", "-m", folder, "--beam", 0, stdin=line)
    assert (status, "standard input:1: this line has too many hypotheses" in messages) == (2, True)
