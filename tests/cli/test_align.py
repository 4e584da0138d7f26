import random
import re
from pathlib import Path
from typing import get_args

import pytest

from cascade import WordAligner, score_links
from cascade.align.words.methods import Method
from cascade.align.words.symmetrising import Symmetrisation
from cascade.cli.align import METHODS, SYMMETRISATIONS


def cipher_pairs(size, seed=0):
    """The target spells each word in other letters and swaps the first two."""
    rng = random.Random(seed)
    for _ in range(size):
        words = rng.sample(range(30), rng.randint(3, 7))
        order = [1, 0, *range(2, len(words))]
        target = " ".join(chr(0x4E00 + words[n]) for n in order)
        yield (
            " ".join(f"w{n}" for n in words),
            target,
            " ".join(f"{i}-{j}" for i, j in enumerate(order)),
        )


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [*cipher_pairs(300)]
    rows[5:7] = ("", "x", ""), ("y", "", "")
    for name, column in zip(("src", "tgt", "gold"), zip(*rows, strict=True), strict=True):
        Path(name).write_text("".join(f"{line}\n" for line in column), "utf-8")


def test_the_command_offers_every_method_and_symmetrisation():
    assert (get_args(Method), get_args(Symmetrisation)) == (METHODS, SYMMETRISATIONS)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_breaks_a_cipher_and_aligns_new_pairs_when_loaded(run, method):
    options = "--tokenized", "--method", method, "--gold", "gold", "--save", "saved"
    status, output, messages = run("align", "src", "tgt", *options)
    assert (status, output) == (0, Path("gold").read_text())
    assert "AER 0.00" in messages
    [(source, target, links)] = cipher_pairs(1, seed=1)
    Path("new").write_text(f"{source} new ||| {target}\n", "utf-8")
    assert run("align", "new", "--load", "saved")[1] == f"{links}\n"


def test_links_do_not_depend_on_the_number_of_threads():
    pairs = [(s, t[:-2]) for s, t, _ in cipher_pairs(2500)]
    one, two = (WordAligner.train(pairs, tokenized=True, jobs=jobs) for jobs in (1, 2))
    assert list(one.lexicon(0)) == list(two.lexicon(0))


def test_spelling_and_stems_decide_where_counts_cannot():
    pairs = [("la nation", "the nation")] * 3 + [("Obama parle Merkel", "Merkel speaks Obama")]
    assert {(0, 2), (2, 0)} <= set(WordAligner.train(pairs).align()[3])


def test_a_parse_of_either_side_is_used_and_a_wrong_one_is_located(run):
    for side in "src", "tgt":
        sentences = [line.split() for line in Path(side).read_text("utf-8").splitlines() if line]
        trees = (
            "".join(
                f"{n}\t{w}\t_\t_\t_\t_\t{int(n > 1)}\tdep\t_\t_\n" for n, w in enumerate(words, 1)
            )
            for words in sentences
        )
        Path("trees").write_text("\n".join(trees), "utf-8")
        command = "align", "src", "tgt", "--tokenized", "--method", "cherry-lin", "--parse", "trees"
        assert run(*command)[1] == Path("gold").read_text()
    Path("trees").write_text("1\ta\t_\t_\t_\t_\t1\tdep\t_\t_\n")
    assert "trees:1: the heads of this sentence do not form a tree" in run(*command)[2]


def test_a_grammar_keeps_links_inside_its_spans(run):
    Path("c").write_text("a b ||| x y\nc d ||| v u\nc ||| u\nd ||| v\nc d ||| u v\n")
    for grammar, links in ("@A # a # y\n@B # b # x", "0-1 1-0"), ("@A # a # x", "0-0 1-1"):
        Path("g.grm").write_text(grammar)
        assert run("align", "c", "-g", "g.grm")[1].split("\n")[0] == links


def test_the_lexicon_and_the_page_are_written(run):
    Path("c").write_text("<b> ||| &x\n")
    run("align", "c", "--tokenized", "--lexicon", "lexicon", "--html", "page")
    assert Path("lexicon").read_text().split("\t")[:2] == ["<b>", "&x"]
    assert "<th>&lt;b&gt;</th>" in Path("page").read_text()


def test_a_damaged_aligner_is_refused(run):
    run("align", "src", "tgt", "--save", "saved")
    Path("saved").write_bytes(Path("saved").read_bytes()[:900])
    assert run("align", "src", "tgt", "--load", "saved")[::2] == (
        2,
        "cascade: saved: this is not a saved aligner, or it is damaged\n",
    )


def test_training_takes_another_tools_links(run):
    Path("c").write_text("a b ||| x y\n")
    Path("links").write_text("0-1 1-0\n")
    run("train", "c", "--alignments", "links", "-o", "m")
    assert run("translate", "-m", "m", stdin="a")[1] == "y\n"
    Path("links").write_text("0-2\n")
    assert (
        "links:1: the link 0-2 lies outside"
        in run("train", "c", "--alignments", "links", "-o", "m")[2]
    )


def test_the_error_rate_worked_on_paper():
    scores = score_links([[(0, 0), (1, 1), (2, 2)]], [[(0, 0), (3, 3)]], [[(1, 1)]])
    assert (scores.precision, scores.recall, scores.aer) == pytest.approx((200 / 3, 50, 40))


def perplexities(messages, model):
    return [float(x) for x in re.findall(rf"{model} iteration \d: perplexity ([\d.]+)", messages)]


def test_the_perplexity_of_each_iteration_falls_along_the_classic_way(run):
    options = "src", "tgt", "--tokenized", "--method", "ibm5", "--start", "hmm"
    status, output, messages = run("align", *options)
    assert (status, output) == (0, Path("gold").read_text())
    rounds = [perplexities(messages, model) for model in ("IBM 1", "HMM", "IBM 4", "IBM 5")]
    assert list(map(len, rounds)) == [5, 5, 3, 3]
    assert all(own == sorted(own, reverse=True) for own in rounds) and rounds[3][-1] < rounds[2][-1]
    assert run("align", *options, "-q")[2] == ""


def test_the_perplexity_of_the_second_iteration_is_that_worked_on_paper(run):
    # After one round x and y each have 1/2 from `a` and from the empty word.
    Path("tiny").write_text("a\tx\na\ty\n")
    assert perplexities(run("align", "tiny", "--method", "ibm1")[2], "IBM 1")[1] == 2


def test_the_tables_show_a_word_that_brings_two_and_p1_is_learned(run):
    rng, rows = random.Random(0), []
    for source, target, _ in cipher_pairs(400):
        words = target.replace(chr(0x4E00), "ne pas").split()
        words.insert(rng.randrange(len(words)), rng.choice("pq"))
        rows.append(f"{source}\t{' '.join(words)}\n")
    Path("pairs.tsv").write_text("".join(rows), "utf-8")
    options = "pairs.tsv", "--tokenized", "--method", "ibm4", "--fertility", "f.tsv"
    assert run("align", *options, "--p1", "learn", "--distortion", "d.tsv")[0] == 0
    table = {(r[0], r[1]): r[2:] for r in rows_of("f.tsv")}
    assert float(table["source", "w0"][2]) > 0.6 and float(table["source", "w7"][1]) > 0.9
    assert float(table["source", ""][1]) == pytest.approx(1 / 5.2, abs=0.03)  # one in each pair
    titles, *rows = rows_of("d.tsv")
    assert all(sum(map(float, row[3:])) == pytest.approx(1, abs=0.01) for row in rows)
    (pas,) = (row for row in rows if row[:2] == ["target", "non-head"] and "pas" in row[2].split())
    assert float(pas[titles.index("1")]) > 0.5
    assert run("align", *options, "--p1", "0.3")[0] == 0
    assert rows_of("f.tsv")[1][:4] == ["source", "", "0.7", "0.3"]


def rows_of(name):
    return [line.split("\t") for line in Path(name).read_text("utf-8").splitlines()]


def test_dice_counts_sentences_and_not_occurrences():
    pairs = [("a a b", "x y"), ("a", "x x"), ("b c", "x")]
    rows = WordAligner.train(pairs, "dice", tokenized=True).lexicon()
    assert {row[:2]: row[2] for row in rows} == pytest.approx(
        {
            ("a", "x"): 4 / 5,
            ("a", "y"): 2 / 3,
            ("b", "x"): 4 / 5,
            ("b", "y"): 2 / 3,
            ("c", "x"): 1 / 2,
        }
    )


@pytest.mark.parametrize(
    "options",
    [
        "--start hmm",
        "--method dice --fertility f.tsv",
        "--method ibm4 --p1 1",
        "--method ibm3 --p1 0",
    ],
)
def test_what_is_for_fertility_models_is_refused_elsewhere(run, options):
    assert run("align", "src", "tgt", *options.split())[:2] == (2, "")
    assert not Path("f.tsv").exists()


@pytest.mark.parametrize(
    "words",
    [
        "align src tgt --method ibm3 --fertility tgt",
        "align src tgt --method ibm3 --fertility t.tsv --distortion t.tsv",
        "align src tgt --save saved --lexicon src/t.tsv",
        "align-offsets src tgt --pairs src",
        "judge db src tgt --export tgt",
        "lm src -o src",
    ],
)
def test_no_output_replaces_an_input_or_another_output(run, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, messages = run(*words.split())
    assert (status, messages.startswith(f"cascade: {words.split()[-1]}: ")) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_an_empty_corpus_is_named_and_swapped_sides_are_noticed(run):
    Path("blank").write_text("\n" * 300)
    status, _, messages = run("align", "blank", "tgt")
    assert (status, "blank: the training text has no pair" in messages) == (2, True)
    run("align", "src", "tgt", "--tokenized", "--save", "saved")
    assert "swapped" in run("align", "tgt", "src", "--load", "saved")[2]
    assert run("align", "src", "tgt", "--load", "saved")[2] == ""
