"""Translation quality on the test sets, with 95% intervals, and what each part contributes.

A part is switched off by taking it out of the trained model, whose weights are then tuned anew.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from harness import corpus_files, lines_of, parser_for, print_row, report, run, start_table

import cascade
from cascade.lm.automaton import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.lm.perplexity import perplexity
from cascade.model.model import CLASS_MODEL, WORD_MODEL
from cascade.text.known_words import KnownWords

TASKS = {
    "EuTrans WER": ("eutrans", (), "at most 4.5"),
    "EuTrans WER with `-g es-en`": ("eutrans", "es-en", "at most 2.5"),
    "Multi30k-3k BLEU": ("multi30k-3k", (), "at least 34.0"),
    "Multi30k BLEU": ("multi30k", (), "at least 42.0"),
}


def without_each_part(model):
    levels, models = model.learned.levels, model.language_models
    yield "gaps and frames", replace(model, learned=model.learned._replace(levels=levels[:1]))
    yield "swaps", replace(model, swap=0)
    yield "context networks", replace(model, context=None)
    yield "class n-grams", replace(model, language_models={WORD_MODEL: models[WORD_MODEL]})
    yield "word n-grams", replace(model, language_models={CLASS_MODEL: models[CLASS_MODEL]})
    yield "guesses at unknown words", replace(model, known_words=KnownWords())
    yield "learned edits", replace(model, learned_edits=())


def measure(title, data, scratch, with_parts):
    """Prints the result, and returns the change that switching each part off makes."""
    corpus, grammar, target = TASKS[title]
    train, dev, test = (
        cascade.read_corpus(*corpus_files(data, corpus, part, scratch))
        for part in ("train", "dev", "test")
    )
    sources, references = zip(*test, strict=True)

    def translated(model):
        return list(cascade.Translator(model).translate_all(sources))

    def compared(outputs):
        return getattr(cascade.compare(best, outputs, references), title.split()[1].lower())

    untuned = cascade.train_model(train, grammar, tokenized=True)
    best = translated(cascade.tune_weights(untuned, dev))
    changes = {"tuning": compared(translated(untuned))}
    low, high = changes["tuning"].first_interval
    report(title, f"{changes['tuning'].first:.2f} ({low:.1f} to {high:.1f})", target)
    for part, model in without_each_part(untuned) if with_parts else ():
        changes[part] = compared(translated(cascade.tune_weights(model, dev)))
    return changes


def measure_raw_text(data, scratch):
    """With no flags. To be scored, the output is lower-cased and tokenized like the references."""
    from sacremoses import MosesPunctNormalizer, MosesTokenizer

    train, dev, test = (
        corpus_files(data, "multi30k-raw", part, scratch) for part in ("train", "dev", "test")
    )
    run("train", *train, "--dev", *dev, "-o", scratch / "raw", "-q")
    outputs = run("translate", test[0], "-m", scratch / "raw", "-q").lines
    normaliser, tokenizer = MosesPunctNormalizer("en"), MosesTokenizer("en")
    tokens = [tokenizer.tokenize(normaliser.normalize(line.lower())) for line in outputs]
    bleu = cascade.score(list(map(" ".join, tokens)), lines_of(data / "multi30k/test.en")).bleu
    report("Multi30k BLEU from raw text", f"{bleu:.2f}", "within 1 of the above")


def measure_perplexity(data):
    train, test = (
        [line.split() for line in lines_of(data / "multi30k" / f"{part}.en")]
        for part in ("train", "test")
    )
    for order, kenlm in (3, 37.03), (5, 35.80):
        value = perplexity(compile_ngrams(estimate(train, order)), test).of_all
        report(f"perplexity, order {order}", f"{value:.2f}", f"{kenlm:.2f} ± 0.5%")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--parts", action="store_true", help="also switch each part off")
    arguments = parser.parse_args()
    start_table()
    with tempfile.TemporaryDirectory() as name:
        changes = [measure(title, arguments.data, Path(name), arguments.parts) for title in TASKS]
        measure_raw_text(arguments.data, Path(name))
    measure_perplexity(arguments.data)
    start_table("without", *TASKS)
    for part in changes[0]:
        cells = (each[part] for each in changes)
        print_row(part, *(f"{c.second - c.first:+.2f}" + "*" * (c.p_value < 0.05) for c in cells))


if __name__ == "__main__":
    main()
