import random
from itertools import accumulate, combinations, pairwise
from math import log, sqrt

import numpy as np
import pytest

import cascade
from cascade.classic.offsets.chaining import best_chain
from cascade.classic.offsets.dots import Dots


def documents(seed, shares_script, count=700):
    """Sentences of made-up words. The target swaps and drops some, and shares only the names."""
    rng = random.Random(seed)

    def words(letters, size=1500):
        return ["".join(rng.choices(letters, k=rng.randint(2, 8))) for _ in range(size)]

    ours = words("abcdefghijklmnop")
    theirs = words("klmnopqrstuvwxyz" if shares_script else "абвгдежзиклмнопр")
    weights, source, target = [1 / (n + 2) for n in range(len(ours))], [], []
    for _ in range(count):
        chosen = rng.choices(range(len(ours)), weights, k=rng.randint(5, 15))
        source.append(" ".join(ours[n] for n in chosen))
        chosen[2:4] = chosen[3:1:-1]
        kept = (n for n in chosen if rng.random() < 0.9)
        target.append(
            " ".join(ours[n] if shares_script and n % 9 == 8 else theirs[n] for n in kept)
        )
    return source, target


def errors_of(found, source, target, shared):
    """At the starts of the sentences that both sides have. A missing one is None."""
    starts = [
        [0, *accumulate(0 if s is None else len(s) + 1 for s in side)] for side in (source, target)
    ]
    x, y = np.array([(starts[0][n], starts[1][n]) for n in shared]).T
    return np.abs(np.interp(x, *np.array(found.anchors).T) - y)


@pytest.mark.parametrize("method", ["dotplot", "arrival"])
@pytest.mark.parametrize(
    ("ours", "theirs"), [((), ()), (range(100, 180), range(400, 520)), ((), range(280))]
)
def test_the_path_is_found_round_missing_passages(method, ours, theirs):
    whole = documents(0, method == "dotplot")
    sides = [
        [None if n in gone else s for n, s in enumerate(side)]
        for side, gone in zip(whole, (ours, theirs), strict=True)
    ]
    found = cascade.align_offsets(
        *(" ".join(s for s in side if s is not None) for side in sides), method
    )
    assert all(a < c and b < d for (a, b), (c, d) in pairwise(found.anchors))
    errors = errors_of(found, *sides, [n for n in range(700) if n not in ours and n not in theirs])
    assert np.median(errors) < 15 and np.percentile(errors, 95) < 80
    sources, targets = (" ".join(side) for side in zip(*found.pairs(), strict=True))
    assert (
        sum(whole[0][n] in sources for n in theirs) + sum(whole[1][n] in targets for n in ours) < 5
    )
    assert len(targets) > 0.8 * len(" ".join(whole[1])) * (1 - (len(ours) + len(theirs)) / 700)


@pytest.mark.parametrize("seed", range(10))
def test_the_chain_is_the_best_of_all_rising_subsets(seed):
    rng, size, rate = np.random.default_rng(seed), 400, 0.01
    x = np.sort(rng.integers(size, size=9))
    y = (x + rng.integers(-40, 40, 9) * rng.choice([1, 1, 3], 9)).clip(0, size - 1)
    dots = Dots(x, y, rng.uniform(3, 9, 9), rate)

    def step(across, up):
        spread = sqrt((64 + 4 * across) / 2)
        following = -abs(up - across) / spread - log(2 * spread) - rate * across
        return max(following, -6 - log((across + 20) * (up + 20)))

    def score(path):
        points = [(0, 0), *((x[n], y[n]) for n in path), (size, size)]
        return sum(dots.surprise[list(path)]) + sum(
            step(c - a, d - b) for (a, b), (c, d) in pairwise(points)
        )

    paths = (path for length in range(1, 10) for path in combinations(range(9), length))
    best = max(
        (p for p in paths if all(x[a] < x[b] and y[a] < y[b] for a, b in pairwise(p))), key=score
    )
    assert best_chain(dots, 1.0, (size, size)).anchors.tolist() == [[x[n], y[n]] for n in best]


@pytest.mark.parametrize(("method", "worst"), [("dotplot", 19), ("arrival", 0)])
def test_two_copies_of_a_text_meet_on_the_diagonal(method, worst):
    text = " ".join(documents(4, True, 150)[0])
    anchors = cascade.align_offsets(text, text, method).anchors
    errors = [abs(x - y) for x, y in anchors]
    # Where a word comes twice in a row, an anchor of `dotplot` may take the other one.
    assert len(anchors) > 100 and errors.count(0) > 0.9 * len(errors) and max(errors) <= worst


def test_arrival_needs_no_spaces():
    source, _ = documents(1, False)
    signs = {}
    target = [
        "".join(signs.setdefault(w, chr(0x4E00 + len(signs))) for w in s.split()) for s in source
    ]
    found = cascade.align_offsets(" ".join(source), "，".join(target), "arrival")
    assert np.percentile(errors_of(found, source, target, range(700)), 90) < 3


@pytest.mark.parametrize("method", ["dotplot", "arrival"])
@pytest.mark.parametrize("texts", [("a", "b"), ("!", "?"), ("a " * 3000, "a " * 3000), None])
def test_documents_without_a_path_get_a_warning(run, tmp_path, method, texts):
    texts = texts or (" ".join(documents(1, False, 150)[0]), " ".join(documents(2, False, 150)[1]))
    for name, text in zip("st", texts, strict=True):
        (tmp_path / name).write_text(text, "utf-8")
    outputs = "--pairs", tmp_path / "pairs.tsv", "--plot", tmp_path / "plot.png"
    status, _, messages = run(
        "align-offsets", tmp_path / "s", tmp_path / "t", "--method", method, *outputs
    )
    assert (status, "was matched" in messages) == (0, True)


def test_the_command_counts_the_characters_of_the_file_and_cuts_pairs_to_train_on(run, tmp_path):
    source, target = documents(3, True, 200)
    texts = "e\u0301\r\n".join(source), "\n".join(target).upper()
    (tmp_path / "s").write_bytes(texts[0].encode("utf-16"))
    (tmp_path / "t").write_bytes(texts[1].encode())
    outputs = "--pairs", tmp_path / "pairs.tsv", "--plot", tmp_path / "plot.png"
    status, output, _ = run("align-offsets", tmp_path / "s", tmp_path / "t", *outputs)
    anchors = [tuple(map(int, line.split("\t"))) for line in output.splitlines()]
    assert status == 0 and len(anchors) > 80
    assert all(texts[0][x].strip() == texts[1][y].strip().lower() for x, y in anchors)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    pairs = cascade.read_corpus(tmp_path / "pairs.tsv")
    assert len(pairs) > 40 and {word for _, t in pairs for word in t.split()} <= {*texts[1].split()}


def test_an_empty_document_is_named(run, tmp_path):
    (tmp_path / "s").write_text("words")
    (tmp_path / "t").write_text(" \n")
    status, _, messages = run("align-offsets", tmp_path / "s", tmp_path / "t")
    assert (status, f"{tmp_path / 't'}: this document is empty" in messages) == (2, True)
