"""What `train --neural` gains and costs, beside the same model with the scorer switched off."""

import json
import tempfile
from pathlib import Path

from harness import (
    CATALOGUES,
    chrf_of,
    corpus_files,
    emptied,
    lines_of,
    parser_for,
    print_row,
    run,
    scores_of,
    start_table,
    warm_up,
)

TEXTS = {
    "Multi30k-3k BLEU": "multi30k-3k",
    "Multi30k BLEU": "multi30k",
    "EuTrans WER": "eutrans",
}


def switch_off(model):
    settings = json.loads((model / "model.json").read_text())
    settings["weights"]["neural"] = 0
    (model / "model.json").write_text(json.dumps(settings))


def measure_text(title, arguments, scratch):
    train, dev, (sources, references) = (
        corpus_files(arguments.data, TEXTS[title], part, scratch)
        for part in ("train", "dev", arguments.on)
    )
    model, metric = scratch / "model", title.split()[1]
    trained = run("train", *train, "--dev", *dev, "--tokenized", "--neural", "-o", model, "-q")
    translated = run("translate", sources, "-m", model, "-q")
    switch_off(model)
    outputs = run("translate", sources, "-m", model, "-q").lines, translated.lines
    scores = (f"{scores_of(lines, references, scratch)[metric]:.2f}" for lines in outputs)
    speed = len(lines_of(sources)) / translated.seconds
    print_row(title, *scores, f"{trained.seconds / 60:.1f}", f"{speed:.0f}")


def measure_catalogue(language, arguments, scratch):
    folder = arguments.data / "catalogues" / CATALOGUES[language]
    model, filled = scratch / "model", scratch / "filled.po"
    reference = folder / ("dev.po" if arguments.on == "dev" else "test.ref.po")

    def score():
        run("translate", emptied(reference, scratch), "-m", model, "-o", filled, "-q")
        return f"{chrf_of(filled, reference):.2f}"

    options = "--dev", folder / "dev.po", "--neural", "-o", model, "-q"
    trained, with_it = run("train", folder / "train.po", *options), score()
    switch_off(model)
    print_row(f"{language} catalogue chrF", score(), with_it, f"{trained.seconds / 60:.1f}", "")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    parser.add_argument("--only", default="", help="the measures with this in their title")
    arguments = parser.parse_args()
    start_table("measure", "without", "with", "minutes to train and tune", "sentences a second")
    with tempfile.TemporaryDirectory() as name:
        warm_up("train", Path(name))
        for title in TEXTS:
            if arguments.only in title:
                measure_text(title, arguments, Path(name))
        for language in "German", "Russian":
            if arguments.only in f"{language} catalogue chrF":
                measure_catalogue(language, arguments, Path(name))


if __name__ == "__main__":
    main()
