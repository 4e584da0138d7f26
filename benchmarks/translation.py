"""Translation quality, with 95% intervals, and what each part of a model contributes.

Every figure is that of `cascade translate` on a saved model. A part is switched off by taking it
out of the trained model, whose weights are then tuned anew.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from harness import (
    corpus_files,
    lines_of,
    parser_for,
    print_row,
    run,
    start_table,
)

import cascade
from cascade.model.model import CLASS_MODEL, WORD_MODEL
from cascade.search.features import FRAME, GAP
from cascade.text.known_words import KnownWords

TASKS = {
    "EuTrans WER": ("eutrans", ()),
    "EuTrans WER with `-g es-en`": ("eutrans", ("-g", "es-en")),
    "Multi30k-3k BLEU": ("multi30k-3k", ()),
    "Multi30k BLEU": ("multi30k", ()),
}


def without_each_part(model):
    origins, models = model.learned.patterns["origin"].tolist(), model.language_models
    with_slots = tuple(row for row, origin in enumerate(origins) if origin in (GAP, FRAME))
    yield "gaps and frames", replace(model, barred=with_slots)
    yield "swaps", replace(model, swap=0)
    yield "context networks", replace(model, context=None)
    yield "class n-grams", replace(model, language_models={WORD_MODEL: models[WORD_MODEL]})
    yield "word n-grams", replace(model, language_models={CLASS_MODEL: models[CLASS_MODEL]})
    yield "guesses at unknown words", replace(model, known_words=KnownWords())
    yield "learned edits", replace(model, learned_edits=())


def measure(title, arguments, scratch):
    """Prints the result, and returns the change that switching each part off makes."""
    corpus, options = TASKS[title]
    train, dev, (sources, references) = (
        corpus_files(arguments.data, corpus, part, scratch)
        for part in ("train", "dev", arguments.on)
    )
    untuned, other, tuned = (scratch / name for name in ("untuned", "other", "tuned"))

    def translated(model):
        return run("translate", sources, "-m", model, "-q").lines

    def tuned_and_translated(model):
        run("tune", *dev, "-m", model, "-o", tuned, "-q")
        return translated(tuned)

    def compared(outputs):
        comparison = cascade.compare(best, outputs, lines_of(references))
        return getattr(comparison, title.split()[1].lower())

    run("train", *train, *options, "--tokenized", "-o", untuned, "-q")
    best = tuned_and_translated(untuned)
    changes = {"tuning": compared(translated(untuned))}
    low, high = changes["tuning"].first_interval
    print_row(title, f"{changes['tuning'].first:.2f} ({low:.1f} to {high:.1f})")
    if (noisy := sources.with_suffix(f".noisy{sources.suffix}")).exists():
        outputs = run("translate", noisy, "-m", tuned, "-q").lines
        print_row("the same with slips", f"{cascade.score(outputs, lines_of(references)).wer:.2f}")
    for part, model in without_each_part(cascade.load_model(untuned)) if arguments.parts else ():
        cascade.save_model(model, other)
        changes[part] = compared(tuned_and_translated(other))
    return changes


def measure_raw_text(arguments, scratch):
    """With no flags. To be scored, the output is lower-cased and tokenized like the references."""
    from sacremoses import MosesPunctNormalizer, MosesTokenizer

    train, dev, scored = (
        corpus_files(arguments.data, "multi30k-raw", part, scratch)
        for part in ("train", "dev", arguments.on)
    )
    run("train", *train, "--dev", *dev, "-o", scratch / "raw", "-q")
    outputs = run("translate", scored[0], "-m", scratch / "raw", "-q").lines
    normaliser, tokenizer = MosesPunctNormalizer("en"), MosesTokenizer("en")
    tokens = [tokenizer.tokenize(normaliser.normalize(line.lower())) for line in outputs]
    references = lines_of(arguments.data / "multi30k" / f"{arguments.on}.en")
    bleu = cascade.score(list(map(" ".join, tokens)), references).bleu
    print_row("Multi30k BLEU from raw text", f"{bleu:.2f}")


def measure_perplexity(arguments):
    folder = arguments.data / "multi30k"
    scored = folder / f"{arguments.on}.en"
    for order in 3, 5:
        options = "--tokenized", "--order", order, "--test", scored, "-q"
        first = run("lm", folder / "train.en", *options).lines[0]
        print_row(f"perplexity, order {order}", first.split()[-1])


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--parts", action="store_true", help="also switch each part off")
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    parser.add_argument("--only", default="", help="the measures with this in their title")
    arguments = parser.parse_args()
    start_table("measure", "result")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        changes = {t: measure(t, arguments, scratch) for t in TASKS if arguments.only in t}
        if arguments.only in "Multi30k BLEU from raw text":
            measure_raw_text(arguments, scratch)
        if arguments.only in "perplexity":
            measure_perplexity(arguments)
    if arguments.parts and changes:
        start_table("without", *changes)
        for part in next(iter(changes.values())):
            cells = (each[part] for each in changes.values())
            marked = (f"{c.second - c.first:+.2f}" + "*" * (c.p_value < 0.05) for c in cells)
            print_row(part, *marked)


if __name__ == "__main__":
    main()
