"""The targets of `cascade induce`, and the experiments of the thesis's chapter 9.

Every figure is WER on the test set, with the default settings but for the one that is varied.
"""

import tempfile
from pathlib import Path

from harness import (
    IMAGES,
    corpus_files,
    lines_of,
    new_plots,
    parser_for,
    print_row,
    report,
    run,
    start_table,
    warm_up,
)

import cascade

CORPORA = {"eutrans": ("EuTrans", "es-en"), "multi30k-3k": ("Multi30k-3k", "de-en")}
LEVELS, ORDERS, BUDGETS = range(1, 9), range(1, 6), range(4)
SCALES = 0, 0.2, 0.4, 0.6, 0.8, 1, 1.4, 2, 4, 10
# For each experiment: what is varied, and the thesis's table with its settings and error rates.
THESIS = {
    "levels": (
        "induced levels",
        "Table 9.13, FUB",
        LEVELS,
        (90.1, 62.6, 49.7, 43.8, 40.9, 37.9, 36.7, 35.5),
    ),
    "grammar": (
        "induced levels on a grammar",
        "Table 9.14, FUB",
        range(1, 7),
        (42.9, 37.9, 36.4, 34.8, 34.1, 33.5),
    ),
    "order": ("language-model order", "Table 9.11, FUB", ORDERS, (49.8, 34.8, 34.7, 35.3, 35.4)),
    "scale": (
        "language-model scale",
        "Table 9.12, FUB",
        (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 2, 5),
        (45.0, 36.8, 34.7, 34.7, 34.9, 34.7, 34.9, 37.7, 40.8, 42.6),
    ),
    "budget": (
        "error budget",
        "Table 9.23, Verbmobil",
        (0, 0.2, 0.4, 0.6),
        (38.8, 38.3, 37.0, 39.6),
    ),
}


def measure_targets(data, scratch):
    def induce(corpus, name, *options):
        train, dev = (corpus_files(data, corpus, part, scratch) for part in ("train", "dev"))
        return run(
            "induce", *train, "--dev", *dev, "--tokenized", "-q", "-o", scratch / name, *options
        )

    start_table()
    test = corpus_files(data, "eutrans", "test", scratch)
    for levels, target in (1, ""), (8, "at most 10, and lower than with 1 level"):
        result = induce("eutrans", f"{levels}", "--levels", levels)
        outputs = run("translate", test[0], "-m", scratch / f"{levels}").lines
        wer = cascade.score(outputs, lines_of(test[1])).wer
        report(f"EuTrans WER with `--levels {levels}`", f"{wer:.2f}", target)
    report("inducing 8 levels on EuTrans", f"{result.seconds:.0f} s", "at most 60 s")
    induce("eutrans", "alone", "--levels", 8, "-j", 1)
    manifests = {(scratch / name / "model.json").read_bytes() for name in ("8", "alone")}
    report(
        "models of one job and of all cores",
        "identical" if len(manifests) == 1 else "DIFFERENT",
        "identical",
    )
    result = induce("multi30k", "large", "--levels", 8)
    cost = f"{result.seconds:.0f} s, {result.megabytes:,.0f} MB"
    report("inducing 8 levels on Multi30k", cost, "at most 300 s, 3,000 MB")


def experiments(data, scratch, corpus):
    """Yields the experiment, the name of a curve, its settings and its error rates."""
    train, dev, test = (
        cascade.read_corpus(*corpus_files(data, corpus, part, scratch))
        for part in ("train", "dev", "test")
    )
    sources, references = zip(*test, strict=True)
    shared = {"dev": dev, "tokenized": True}

    def wer(model, **settings):
        outputs = cascade.Translator(model, **settings).translate_all(sources)
        return cascade.score(list(outputs), references).wer

    def by_level(grammar=(), **settings):
        """The error rate of the levels alone, as each is added."""
        rows = []
        cascade.induce_model(
            train,
            grammar,
            levels=8,
            phrases=False,
            dev=test,
            tokenized=True,
            on_level=rows.append,
            **settings,
        )
        return [row.number for row in rows], [row.wer for row in rows]

    yield "levels", "", *by_level()
    yield "levels", "not segmented", *by_level(segment=False)
    yield "grammar", "", *by_level(CORPORA[corpus][1])
    yield "order", "", ORDERS, [wer(cascade.train_model(train, order=n, **shared)) for n in ORDERS]
    model = cascade.train_model(train, **shared)
    yield "scale", "", SCALES, [wer(model, lm_scale=scale) for scale in SCALES]
    yield "budget", "", BUDGETS, [wer(model, edits=edits) for edits in BUDGETS]
    yield "train --segment", "", (), [wer(cascade.train_model(train, segment=True, **shared))]
    pure = cascade.induce_model(train, levels=8, phrases=False, **shared)
    yield "induce --no-phrases", "", (), [wer(pure)]


def main():
    data = parser_for(__doc__).parse_args().data
    warm_up()
    figure, plots = new_plots(len(THESIS), 3)
    figure.set_size_inches(11, 2.3 * len(THESIS))
    rows = {name: plots[3 * number : 3 * number + 3] for number, name in enumerate(THESIS)}
    for name, (varied, table, settings, rates) in THESIS.items():
        rows[name][2].plot(settings, rates, marker="o", color="grey")
        rows[name][2].set(
            title=f"thesis, {table}", xlabel=varied.replace("error budget", "errors a word")
        )
        rows[name][0].set(ylabel="WER (%)")
    with tempfile.TemporaryDirectory() as folder:
        measure_targets(data, Path(folder))
        start_table("corpus", "experiment", "settings", "WER")
        for column, (corpus, (title, _)) in enumerate(CORPORA.items()):
            for name, curve, settings, rates in experiments(data, Path(folder), corpus):
                print_row(
                    title, f"{name} {curve}", list(settings), " ".join(f"{r:.2f}" for r in rates)
                )
                if name in rows:
                    axes = rows[name][column]
                    axes.plot(settings, rates, marker="o", label=curve or "segmented")
                    axes.set(title=title, xlabel=THESIS[name][0])
                    if curve:
                        axes.legend()
    for axes in rows["scale"]:
        axes.set_xscale("symlog", linthresh=1)
        axes.set_xticks([0, 0.5, 1, 2, 5], ["0", "0.5", "1", "2", "5"])
    for axes in *rows["budget"][:2], *rows["order"]:
        axes.xaxis.get_major_locator().set_params(integer=True)
    for axes in plots:
        low, high = axes.get_ylim()
        if high - low < 2:  # a flat line must look flat
            axes.set_ylim((low + high) / 2 - 1, (low + high) / 2 + 1)
    figure.savefig(IMAGES / "chapter-9.png", dpi=85)


if __name__ == "__main__":
    main()
