"""What a new training takes over from a model: its pairs and corrections, and its settings."""

from dataclasses import replace

from cascade.formats.pairs import Message, Pair, pair_of, row_of
from cascade.grammar.grammar import Grammar
from cascade.model.correction import entry_of, latest_corrections
from cascade.model.model import CLASS_MODEL, WORD_MODEL, Model
from cascade.search.features import DICTIONARY, INDUCED, NEURAL_WEIGHTS
from cascade.support.errors import InputError, Place
from cascade.support.progress import log


def training_pairs(model: Model) -> list[Pair]:
    """Return the model's training pairs and its corrections, less the pairs that those replace."""
    if not model.pairs:
        cause = "this model is of an earlier format, and holds no training text"
        raise InputError(f"{cause}; train from its corpus", Place(str(model.folder)))
    corrections = latest_corrections(model.corrections)
    replaced = set(map(entry_of, corrections))
    pairs = [pair for pair in model.pairs if entry_of(pair) not in replaced]
    pairs += (pair_of(*row_of(each)) for each in corrections)  # type: ignore[arg-type]
    return [Message.of(pair, pair, languages=model.languages) for pair in pairs]


def given_grammar(model: Model) -> Grammar:
    """Return the model's grammar with the user's edits, but without the induced categories."""
    induced = {each for each, standing in model.standings.items() if standing.origin == INDUCED}
    if induced:
        log.warning("the induced levels are left out; to keep them, give the model's grammar as -g")
    labels = {each.label for each in induced}
    kept = (
        pattern
        for pattern in model.grammar.patterns
        if labels.isdisjoint([pattern.label, *(slot.label for slot in pattern.slots)])
    )
    return replace(model.grammar, patterns=tuple(kept))


def with_weights_of(model: Model, old: Model, has_dictionaries: bool) -> Model:
    """Give a model the old one's weights, its confidence and its added language models."""
    had_dictionaries = old.learned and (old.learned.patterns["origin"] == DICTIONARY).any()
    if had_dictionaries and not has_dictionaries:
        log.warning("the old model had a dictionary, which is left out unless it is given again")
    given = {n: lm for n, lm in old.language_models.items() if n not in (WORD_MODEL, CLASS_MODEL)}
    weights = {n: w for n, w in old.weights.items() if old.neural or n not in NEURAL_WEIGHTS}
    return replace(
        model,
        language_models={**model.language_models, **given},
        weights={**model.weights, **weights},
        confidence=old.confidence,
    )
