"""The classic methods: the word-based system, bag generation and offset alignment."""

import random
import re
import tempfile
from itertools import accumulate
from pathlib import Path

import numpy as np
from harness import (
    corpus_files,
    lines_of,
    parser_for,
    print_row,
    run,
    scores_of,
    start_table,
    write_lines,
)

TASKS = {"EuTrans WER": "eutrans", "Multi30k-3k BLEU": "multi30k-3k", "Multi30k BLEU": "multi30k"}


def words(data, part, scratch):
    start_table("measure", "word-based", "training and tuning", "sentences a second")
    for title, corpus in TASKS.items():
        train, dev, (sources, references) = (
            corpus_files(data, corpus, p, scratch) for p in ("train", "dev", part)
        )
        options = "--dev", *dev, "--tokenized", "--method", "words", "-o", scratch / "words"
        trained = run("train", *train, *options)
        translated = run("translate", sources, "-m", scratch / "words")
        score = scores_of(translated.lines, references, scratch)[title.split()[1]]
        print_row(
            title, f"{score:.2f}", trained.cost, f"{len(translated.lines) / translated.seconds:.0f}"
        )


def best_score(model, words):
    """By dynamic programming over the sets of words used, with KenLM's scores."""
    import kenlm

    start = kenlm.State()
    model.BeginSentenceWrite(start)
    layer = {(tuple(sorted(words)), start): 0.0}
    for _ in words:
        longer = {}
        for (left, state), score in layer.items():
            for n, word in enumerate(left):
                after = kenlm.State()
                total, key = (
                    score + model.BaseScore(state, word, after),
                    (left[:n] + left[n + 1 :], after),
                )
                longer[key] = max(total, longer.get(key, total))
        layer = longer
    return max(
        score + model.BaseScore(state, "</s>", kenlm.State()) for (_, state), score in layer.items()
    )


def bags(data, part, scratch):
    import kenlm

    arpa, generator = scratch / "model.arpa", random.Random(0)
    run("lm", data / "eutrans" / "train.en", "--order", 3, "--tokenized", "-o", arpa)
    lines = [line for line in lines_of(data / "eutrans" / f"{part}.en") if len(line.split()) <= 11]
    mixed = (" ".join(generator.sample(line.split(), len(line.split()))) for line in lines)
    found = run("unscramble", write_lines(scratch / "bags", mixed), "--arpa", arpa, "--tokenized")
    model = kenlm.Model(str(arpa))
    exact = sum(model.score(line) > best_score(model, line.split()) - 1e-3 for line in found.lines)
    start_table("`unscramble`", "result")
    print_row("lines in the best order, by KenLM's scores", f"{exact} of {len(lines)}")
    print_row(
        "lines restored",
        f"{np.mean([a == b for a, b in zip(found.lines, lines, strict=True)]):.1%}",
    )
    print_row("time", found.cost)


def bare(lines):
    return [" ".join(re.sub(r"[^\w\s]", " ", line).split()) for line in lines]


def ciphered(lines):
    """Each character becomes one of another script."""
    alphabet = sorted(set("".join(lines)) - {" "})
    table = {
        ord(c): 0x1200 + n for n, c in enumerate(random.Random(0).sample(alphabet, len(alphabet)))
    }
    return [line.translate(table) for line in lines]


def measure_offsets(title, sides, beads, method, scratch):
    """`beads` are the numbers of lines that start together."""
    files = [
        write_lines(scratch / f"document{n}", [" ".join(filter(None, side))])
        for n, side in enumerate(sides)
    ]
    found = run("align-offsets", *files, "--method", method)
    anchors = np.array([line.split("\t") for line in found.lines] or [(0, 0)], int)
    starts = [[0, *accumulate(len(line) + bool(line) for line in side)] for side in sides]
    x, y = np.array([(starts[0][i], starts[1][j]) for i, j in beads]).T
    errors = np.percentile(np.abs(np.interp(x, *anchors.T) - y), [50, 90])
    print_row(title, f"`{method}`", *(f"{error:,.0f}" for error in errors), found.cost)


def offsets(data, part, scratch):
    def lacking(title, source, target, missing, method):
        kept = [n for n in range(len(source)) if n not in missing]
        target = [target[n] for n in kept]
        sides = source, ciphered(target) if method == "arrival" else target
        measure_offsets(title, sides, zip(kept, range(len(kept)), strict=True), method, scratch)

    start_table("documents", "method", "median error", "90th percentile", "cost")
    sides = [bare(lines_of(data / "textberg" / f"dev.{language}")) for language in ("de", "fr")]
    beads = [line.split("\t") for line in lines_of(data / "textberg" / "dev.gold")]
    beads = [[int(side.split(",")[0]) for side in bead] for bead in beads if all(bead)]
    for method in "dotplot", "arrival":
        measure_offsets("Text+Berg", sides, beads, method, scratch)
    # The settings were chosen on the end of the training text.
    first = 0 if part == "test" else 14_000
    de, en = (bare(lines_of(data / "multi30k" / f"train.{code}")[first:]) for code in ("de", "en"))
    scattered = set(random.Random(0).sample(range(2000), 200))
    for title, missing in ("in a row", range(900, 1100)), ("here and there", scattered):
        lacking(
            f"2,000 Multi30k pairs, lacking 200 {title}", de[:2000], en[:2000], missing, "arrival"
        )
    count = 1 + next(
        n for n, size in enumerate(accumulate(len(line) + 1 for line in de)) if size > 1e6
    )
    for method in "dotplot", "arrival":
        lacking(
            "a million characters of Multi30k, lacking 1,000 pairs",
            de[:count],
            en[:count],
            range(5000, 6000),
            method,
        )


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    parser.add_argument("--only", choices=("words", "bags", "offsets"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for measure in words, bags, offsets:
            if arguments.only in (None, measure.__name__):
                measure(arguments.data, arguments.on, Path(scratch))


if __name__ == "__main__":
    main()
