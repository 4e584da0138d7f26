"""The error on EuTrans by the size of the corpus: what inducing buys, and what a grammar does."""

import tempfile
from pathlib import Path

from harness import (
    IMAGES,
    corpus_files,
    lines_of,
    new_plots,
    parser_for,
    print_row,
    run,
    scores_of,
    start_table,
    write_lines,
)

SIZES = 300, 1000, 3000, 9900
WAYS = "train", "induce", "train -g es-en", "induce -g es-en"


def main():
    data = parser_for(__doc__).parse_args().data
    figure, (axes,) = new_plots(1, 1)
    start_table("WER with so many pairs", *(f"{size:,}" for size in SIZES))
    with tempfile.TemporaryDirectory() as name:
        scratch, model = Path(name), Path(name, "model")
        train, dev, test = (
            corpus_files(data, "eutrans", p, scratch) for p in ("train", "dev", "test")
        )
        for way in WAYS:
            rates = []
            for size in SIZES:
                files = [write_lines(scratch / file.name, lines_of(file)[:size]) for file in train]
                run(*way.split(), *files, "--dev", *dev, "--tokenized", "-o", model, "-q")
                outputs = run("translate", test[0], "-m", model, "-q").lines
                rates.append(scores_of(outputs, test[1], scratch)["WER"])
            print_row(f"`{way}`", *(f"{rate:.2f}" for rate in rates))
            axes.plot(SIZES, rates, marker="o", label=way)
    axes.set(xscale="log", xlabel="training pairs", ylabel="WER (%)", ylim=(0, None))
    axes.set_xticks(SIZES, [f"{size:,}" for size in SIZES], minor=False)
    axes.minorticks_off()
    axes.legend()
    figure.savefig(IMAGES / "corpus-size.png", dpi=110)


if __name__ == "__main__":
    main()
