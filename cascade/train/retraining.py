"""What a new training takes over from a model: its pairs and corrections, and its settings.

Corrections are handed on beside the training text and are never trained on. Patterns and n-grams
could not give back what a correction had taught them, when it is forgotten or corrected again.
"""

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar, cast

from cascade.formats.pairs import Message, Pair
from cascade.grammar.grammar import Grammar
from cascade.model.correction import Correction, entry_of, latest_corrections
from cascade.model.disk.folder import grammar_checksums
from cascade.model.disk.grammar_on_disk import is_induced_file
from cascade.model.model import LEARNED_MODELS, Model, Origin
from cascade.search.features import DICTIONARY, INDUCED, NEURAL_WEIGHTS
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log

Train = TypeVar("Train", bound=Callable[..., Model])


def training_pairs(model: Model) -> list[Pair]:
    """Return the model's training pairs and its corrections, less the pairs that those replace.

    Training knows the corrections among them, and they stay corrections in the new model.
    """
    if not model.pairs:
        cause = "this model is of an earlier format, and holds no training text"
        raise InputError(f"{cause}; train from its corpus", Place(str(model.folder)))
    corrections = {
        entry_of(each): Correction.of(each, each, languages=model.languages, _replaced=())
        for each in latest_corrections(model.corrections)
    }
    pairs: list[Pair] = []
    for place, stored in enumerate(model.pairs):
        pair = Message.of(stored, stored, languages=model.languages)
        if correction := corrections.get(entry_of(pair)):
            correction._replaced = *(correction._replaced or ()), (place, pair)
        else:
            pairs.append(pair)
    return [*pairs, *corrections.values()]


def _corrections_among(pairs: Sequence[Pair]) -> dict[int, Correction]:
    """Return the corrections that `training_pairs` gave, by their places."""
    return {
        place: pair
        for place, pair in enumerate(pairs)
        if isinstance(pair, Correction) and pair._replaced is not None
    }


def handing_on_corrections(train: Train) -> Train:
    """Make a training keep the corrections among its pairs, and train on those they replaced."""

    @functools.wraps(train)
    def trained(pairs: Iterable[Pair], grammars: Paths = (), **options: Any) -> Model:
        like, rows = options.get("like"), options.get("alignments")
        pairs = pairs if isinstance(pairs, Sequence) else list(pairs)
        found = _corrections_among(pairs)
        corrections: Sequence[Correction] = list(found.values())
        origin = origin_of(corrections, grammars, like)
        if found and rows is not None and len(rows) == len(pairs):
            options["alignments"] = _uncorrected(rows, found, lambda _: ()) or rows
        if found:
            pairs = _uncorrected(pairs, found, lambda pair: pair) or pairs
        if like and origin.folder:
            corrections = like.corrections
        return replace(train(pairs, grammars, **options), corrections=corrections, origin=origin)

    return cast(Train, trained)


def _uncorrected(
    rows: Sequence[Any], corrections: dict[int, Correction], row_of: Callable[[Pair], object]
) -> list[Any]:
    """Take out the rows of the corrections, and put those of the replaced pairs in their places."""
    kept = [row for place, row in enumerate(rows) if place not in corrections]
    for place, pair in sorted(old for each in corrections.values() for old in each._replaced or ()):
        kept.insert(place, row_of(pair))
    return kept


def origin_of(corrections: Sequence[Correction], grammars: Paths, like: Model | None) -> Origin:
    """Return the origin of a model that is trained with these corrections and arguments."""
    checksums = grammar_checksums(map(Path, as_paths(grammars)))
    if like is None:
        return Origin(None, checksums)
    if not grammars:
        checksums = {n: c for n, c in like.origin.checksums.items() if not is_induced_file(n)}
    has_all = set(latest_corrections(like.corrections)) <= set(corrections)
    return Origin(like.origin.folder if has_all else None, checksums)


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
    given = {n: lm for n, lm in old.language_models.items() if n not in LEARNED_MODELS}
    weights = {n: w for n, w in old.weights.items() if old.neural or n not in NEURAL_WEIGHTS}
    if lost := {c.name for c in old.background} - {c.name for c in model.background}:
        log.warning(f"the old model's background is left out: {', '.join(sorted(lost))}")
    if model.background and not old.background:
        log.info("the old weights do not suit a background; give --dev or --hold-out to tune anew")
        weights = {name: weights[name] for name in given}
    return replace(
        model,
        language_models={**model.language_models, **given},
        weights={**model.weights, **weights},
        engine_tuning=old.engine_tuning if bool(old.background) == bool(model.background) else None,
        kept_engine=old.kept_engine,
        confidence=old.confidence if bool(old.background) == bool(model.background) else {},
    )
