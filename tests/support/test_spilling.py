"""With the least memory, nearly everything goes through temporary files, in many pieces."""

import random
import tempfile

import numpy as np
import pytest
from corpora import EXAMPLE, appointments, write_pairs

from cascade import InputError, NgramModel, memory_limit
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.support.memory.limit import bytes_in
from cascade.support.memory.spilling import Buckets, SpooledLines, weighed_pieces
from cascade.support.system import memory
from cascade.text.rows import NumberedRows


@pytest.fixture
def spills(monkeypatch):
    """The temporary files that were opened."""
    opened, real = [], tempfile.TemporaryFile

    def noting(**options):
        opened.extend([options] * ("buffering" in options))
        return real(**options)

    monkeypatch.setattr(tempfile, "TemporaryFile", noting)
    return opened


def random_text(sentences, seed=0):
    rng, words = random.Random(seed), [f"w{n}" for n in range(300)]
    weights = [1 / n for n in range(1, 301)]
    return [rng.choices(words, weights, k=rng.randint(0, 12)) for _ in range(sentences)]


@pytest.mark.parametrize("options", [(), ("-g", EXAMPLE / "grammar.grm")])
def test_training_gives_the_same_model_in_any_memory(run, tmp_path, spills, options):
    corpus = write_pairs(tmp_path / "pairs.tsv", appointments()[:300])
    run("train", corpus, *options, "-o", tmp_path / "roomy", "--memory", "1T")
    assert not spills
    run("train", corpus, *options, "-o", tmp_path / "tight", "--memory", "1M", "-j", 3)
    assert spills
    roomy, tight = ((tmp_path / name / "model.json").read_text() for name in ("roomy", "tight"))
    assert "learned/levels.fst" in roomy
    assert tight == roomy


@pytest.mark.system
@pytest.mark.parametrize(("order", "whole"), [(1, 6), (2, 6), (5, 6), (5, 2)])
def test_ngrams_are_the_same_in_any_memory(order, whole, spills):
    text = random_text(1500)
    with memory_limit("1T"):
        roomy = estimate(text, order, whole_up_to=whole)
    with memory_limit("1M"):
        tight = estimate(text, order, whole_up_to=whole)
    assert spills
    for ours, theirs in zip(tight.orders, roomy.orders, strict=True):
        assert all(map(np.array_equal, ours, theirs))


def test_the_perplexity_in_pieces_is_that_of_the_automaton(tmp_path):
    text, test = random_text(1500), [*random_text(400, seed=1), ["new", "w1", "w2"]]
    automaton = compile_ngrams(estimate(text, 4))
    expected = np.exp(sum(map(automaton.cost, test)) / sum(len(row) + 1 for row in test))
    with memory_limit("1M"):
        model = NgramModel.estimate(map(" ".join, text), 4, tokenized=True)
        model.save(tmp_path / "m.arpa")
        head, *sections = (tmp_path / "m.arpa").read_text().split("\n\n")
        turned = ["\n".join([top, *rest[::-1]]) for top, *rest in map(str.splitlines, sections)]
        (tmp_path / "m.arpa").write_text("\n\n".join([head, *turned]))
        for each in model, NgramModel.load(tmp_path / "m.arpa", tokenized=True):
            assert each.perplexity(map(" ".join, test)).of_all == pytest.approx(expected, 1e-5)


def test_lm_writes_the_same_file_from_a_pipe_in_any_memory(run, tmp_path):
    text = (EXAMPLE / "train.en").read_text("utf-8")
    sizes = "1M", "1G"
    said = [run("lm", "-o", tmp_path / size, "--memory", size, stdin=text)[:2] for size in sizes]
    assert said[0] == said[1] == (0, said[0][1])
    assert (tmp_path / "1M").read_bytes() == (tmp_path / "1G").read_bytes()


def test_a_folder_that_takes_no_files_is_named_and_nothing_is_written(run, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "gone"))
    corpus = sorted(EXAMPLE.glob("train.*"))
    status, _, message = run("train", *corpus, "-o", tmp_path / "model", "--memory", "1M")
    assert status == 2
    assert f"{tmp_path / 'gone'}: cannot write a temporary file" in message
    assert "TMPDIR" in message
    assert not list(tmp_path.iterdir())


def test_a_limit_that_was_not_kept_is_reported(caplog, monkeypatch):
    peaks = iter([100 << 20, 700 << 20, 700 << 20, 700 << 20])
    monkeypatch.setattr(memory, "used_bytes", lambda at_peak: next(peaks))
    for _ in range(2):
        with memory_limit("500M"):
            pass
    assert [record.message[:35] for record in caplog.records] == [
        "this took 700 MB of memory, not 500"
    ]


def test_sizes(run):
    assert list(map(bytes_in, ["500M", "1.5 GB", "2gib", 1 << 20])) == [
        *(500 << 20, 3 << 29, 2 << 30, 1 << 20)
    ]
    for size in "500", "-1G", "lots", "0G", "10K", 5:
        with pytest.raises(InputError):
            bytes_in(size)
    status, _, message = run("lm", "--memory", "500")
    assert (status, "such as 500M" in message) == (2, True)


@pytest.mark.system
@pytest.mark.parametrize("size", ["1M", "1T"])
def test_buckets_lines_and_rows_give_back_what_they_took(size):
    rng, text = np.random.default_rng(0), random_text(4100)
    batches = [np.sort(rng.integers(0, 7, rng.integers(0, 900))) for _ in range(9)]
    with memory_limit(size):
        buckets = Buckets(np.int64, 8)
        for batch in batches:
            buckets.add(batch, np.bincount(batch, minlength=8))
        rows, lines = NumberedRows(text), SpooledLines(map(" ".join, text))
    groups = buckets.groups(1200)
    found = [number for group in groups for number in sorted(buckets.read(*group))]
    assert len(groups) > 2
    assert found == sorted(np.concatenate(batches))
    assert (list(rows), rows[-1], rows[5:9]) == (text, text[-1], text[5:9])
    assert list(lines) == list(lines) == list(map(" ".join, text))


def test_pieces_by_weight():
    assert list(weighed_pieces(np.array([2, 3, 9, 0, 1, 4, 1]), 5)) == [
        *((0, 2), (2, 3), (3, 6), (6, 7))
    ]
