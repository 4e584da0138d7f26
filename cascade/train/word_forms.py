"""Gives a trained model the word forms of both languages, and learns to choose among them."""

from dataclasses import replace
from pathlib import Path

from cascade.lm.markup import ngram_words
from cascade.model.model import Model
from cascade.model.word_forms import SOURCE, TARGET, induced_morphology, inflector_of, linked_words
from cascade.morphology.transducer import FormTransducer
from cascade.support.progress import log
from cascade.text.rows import NumberedRows

GivenForms = tuple[FormTransducer | None, FormTransducer | None]
_LEAST_KNOWN = 0.2  # A file that has a smaller share of a corpus's words is in another language.


def read_given_forms(
    source: str | Path | None, target: str | Path | None, encoding: str | None, like: Model | None
) -> GivenForms:
    """Read the files. Without one, a side keeps the file that the model `like` was given."""
    from cascade.morphology.files.reading import read_forms

    def given(side: int, path: str | Path | None) -> FormTransducer | None:
        if path is not None:
            log.info(f"reading the word forms of {path}")
            return read_forms(path, encoding)
        old = like.morphologies[side] if like and like.morphologies else None
        return old.lexicon if old and old.is_given else None

    return given(SOURCE, source), given(TARGET, target)


def with_word_forms(model: Model, given: GivenForms) -> Model:
    if model.aligned is None or model.word_links is None:
        return model
    source, target = (induced_morphology(model, side, given[side]) for side in (SOURCE, TARGET))
    model = replace(model, morphologies=(source, target))
    for side, name in enumerate(("source", "target")):
        _report_coverage(model, side, name)
    # The user's own pairs come first, so a large background is what is left out.
    pairs = [
        (ngram_words(read), ngram_words(written))
        for corpus in (model.aligned, *model.background)
        if corpus and (text := corpus.text)
        for read, written in zip(
            *(NumberedRows.of(text.words, *side) for side in text.sides[:2]), strict=True
        )
    ][: model.settings.inflection.most_pairs]
    return replace(model, inflections=inflector_of(model).learn(pairs, linked_words(model)))


def _report_coverage(model: Model, side: int, name: str) -> None:
    if model.aligned and model.morphologies and (morphology := model.morphologies[side]).is_given:
        words = list(filter(str.isalpha, model.aligned.text.word_counts(side)))
        share = sum(bool(morphology.analyses(word)) for word in words) / max(len(words), 1)
        if share < _LEAST_KNOWN:
            log.warning(
                f"the {name}'s forms have only {share:.0%} of its words; is the language right?"
            )
        else:
            log.info(f"the {name}'s forms have {share:.0%} of its {len(words):,} words")
