"""Tells the language of a request by the share of its words that each served model knows."""

from collections.abc import Sequence

from cascade.serve.languages import chosen, fitting, language_of
from cascade.serve.live_model import LiveModel
from cascade.text.markup.conservation import is_prose
from cascade.translate.markers.marked_text import MARKER


def detected(models: Sequence[LiveModel], texts: Sequence[str]) -> list[tuple[LiveModel, float]]:
    """Return each model with the percentage of the words that it knows, the highest first."""
    found = []
    for model in models:
        builder = model.pipeline.resources.builder
        words = [w for text in texts for w in builder.text.split(MARKER.sub(" ", text))]
        known = [builder.knows(word) for word in words if is_prose(word)]
        found.append((model, float(round(100 * sum(known) / max(len(known), 1)))))
    return sorted(found, key=lambda each: -each[1])


def model_for(
    models: Sequence[LiveModel], texts: Sequence[str], target: str
) -> tuple[LiveModel | None, str, float]:
    """Return the model for the texts, their language and the confidence in that.

    There is no model if they are in the target language already. Of languages that are equally
    likely, one that can be translated is taken.
    """
    found = detected(models, texts)
    best, confidence = found[0]
    likeliest = {language_of(model.source) for model, share in found if share == confidence}
    able = fitting([m for m, _ in found if language_of(m.source) in likeliest], "", target)
    if not able and language_of(target) in likeliest:
        return None, target, confidence
    model = able[0] if able else chosen(models, best.source, target)
    return model, model.source, confidence
