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


def weighted_for(model: Model, drafter: "Drafter | None", is_chosen: bool) -> Model:
    """Return the model with the weights for this engine. `is_chosen` if the user gave a spec."""
    tuned = model.engine_tuning
    if drafter is None:
        if tuned and not is_chosen:
            advice = f"name it with --engine, or give --engine {NO_ENGINE}"
            log.warning(f"the model was tuned with {tuned.name}, and now runs alone; {advice}")
        return model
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
