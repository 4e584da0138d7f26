"""Trains and tests on each corpus, and prints quality and cost beside the targets."""

import tempfile
from pathlib import Path

from harness import corpus_files, lines_of, parser_for, report, run, start_table, warm_up

import cascade
from cascade.lm.automaton import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.lm.perplexity import perplexity


def train_and_test(data, corpus, scratch):
    train, dev, test = (corpus_files(data, corpus, p, scratch) for p in ("train", "dev", "test"))
    model = scratch / corpus
    training = run("train", *train, "--dev", *dev, "--tokenized", "-o", model, "-q")
    translating = run("translate", test[0], "-m", model, "-q")
    return training, translating, cascade.score(translating.lines, lines_of(test[1]))


def test_perplexity(data, order):
    train, test = (
        [line.split() for line in lines_of(data / "multi30k" / f"{part}.en")]
        for part in ("train", "test")
    )
    return perplexity(compile_ngrams(estimate(train, order)), test).of_all


def main():
    data = parser_for(__doc__).parse_args().data
    warm_up()
    start_table()
    with tempfile.TemporaryDirectory() as name:
        _, _, scores = train_and_test(data, "eutrans", Path(name))
        report("EuTrans WER", f"{scores.wer:.2f}", "at most 10")
        training, translating, scores = train_and_test(data, "multi30k", Path(name))
    report("Multi30k BLEU", f"{scores.bleu:.2f}", "at least 36")
    cost = f"{training.seconds:.0f} s, {training.megabytes:,.0f} MB"
    report("Multi30k training", cost, "at most 180 s, 3,000 MB")
    speed = len(translating.lines) / translating.seconds
    report("Multi30k sentences a second, with start-up", f"{speed:.0f}", "at least 100")
    for order, kenlm in (3, 37.03), (5, 35.80):
        report(
            f"perplexity, order {order}", f"{test_perplexity(data, order):.2f}", f"{kenlm} ± 0.5%"
        )


if __name__ == "__main__":
    main()
