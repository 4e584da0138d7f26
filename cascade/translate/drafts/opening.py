"""Gives a model its engine, and the weights that it has for working with one."""

from dataclasses import replace
from typing import TYPE_CHECKING

from cascade.formats.pairs import Languages
from cascade.model.model import Model
from cascade.support.progress import log

if TYPE_CHECKING:
    from cascade.engines.drafter import Drafter

NO_ENGINE = "none"  # This spec makes a model work without the engine that it keeps.
_NO_SWAPS = 100.0


def names_engine(spec: str | None) -> bool:
    return spec not in (None, NO_ENGINE)


def engine_of(
    model: Model, spec: str | None, languages: tuple[str, str] | None = None
) -> "Drafter | None":
    """Open the engine of `spec`, or else the one that the model keeps, if it keeps any."""
    if spec is None and model.kept_engine:
        spec = f"hf:{model.kept_engine}"
    if spec is None or spec == NO_ENGINE:
        return None
    from cascade.engines.drafter import Drafter

    return Drafter(spec, Languages(*languages) if languages else languages_for(model))


def with_engine(
    model: Model, spec: str | None, languages: tuple[str, str] | None
) -> tuple[Model, "Drafter | None"]:
    """Return the engine to translate with, and the model with its weights for that engine."""
    drafter, tuned = engine_of(model, spec, languages), model.engine_tuning
    if drafter is None:
        if tuned and tuned.helps and spec is None:
            advice = f"name it with --engine, or give --engine {NO_ENGINE}"
            log.warning(f"the model was tuned with {tuned.name}, and now runs alone; {advice}")
        return model, None
    if tuned and tuned.name == drafter.engine.name and not tuned.helps:
        log.warning(f"{tuned.name} did not help in tuning, and is not asked until you tune again")
        return model, None
    return _weighted_for(model, drafter), drafter


def _weighted_for(model: Model, drafter: "Drafter") -> Model:
    tuned = model.engine_tuning
    if tuned and tuned.name == drafter.engine.name:
        weights = {**model.weights, **tuned.weights}
        return replace(model, weights=weights, confidence=tuned.confidence)
    if tuned:
        log.warning(f"the model was tuned with {tuned.name}, not with {drafter.engine.name}")
    # Without a corpus, no language model can say that another order is better than the draft's.
    weights = {**model.weights} if model.learned else {**model.weights, "swaps": _NO_SWAPS}
    return replace(model, weights=weights, confidence={})  # Its calibration knows no drafts.


def languages_for(model: Model) -> Languages:
    """Return the model's languages as they are named, or else as its listed words show them."""
    source, target, _ = model.languages
    return Languages(source or model.source_text.language, target or model.target_text.language)
