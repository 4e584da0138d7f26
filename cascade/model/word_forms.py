"""The word forms of a model's two languages."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from cascade.grammar.symbols import EPSILON
from cascade.model.model import Model, negation_of
from cascade.morphology.inflecting.inflector import Inflector
from cascade.morphology.morphology import Morphology
from cascade.morphology.transducer import FormTransducer

SOURCE, TARGET = 0, 1


def morphology_of(model: Model, side: int) -> Morphology:
    """Return the model's morphology of one side. An older model has none, so it is induced now."""
    return model.morphologies[side] if model.morphologies else induced_morphology(model, side)


def induced_morphology(model: Model, side: int, given: FormTransducer | None = None) -> Morphology:
    from cascade.morphology.inducing import induce_morphology

    links: dict[str, Counter[str]] = defaultdict(Counter)
    for *words, times in linked_words(model):
        links[words[side]][words[1 - side]] += times
    closed = (model.source_text, model.target_text)[side].closed_words
    return induce_morphology(links, closed.is_closed, given, model.settings.forms)


def linked_words(model: Model) -> Iterator[tuple[str, str, int]]:
    """Yield each source and target word with the number of their links. No word is ""."""
    words = ["" if n == EPSILON else word for n, word in enumerate(model.symbols.words)]
    for source, target, times in model.word_links.counts.tolist() if model.word_links else ():
        yield words[source], words[target], times


def inflector_of(model: Model) -> Inflector:
    """Return the inflector of the target language. It changes no closed word and no negation."""
    closed, negates = model.target_text.closed_words, negation_of(model).target.negates

    def may_alternate(word: str, other: str) -> bool:
        is_closed = closed.is_closed(word) or closed.is_closed(other)
        return not is_closed and negates(word) == negates(other)

    morphology, settings = morphology_of(model, TARGET), model.settings.inflection
    return Inflector(morphology, may_alternate, settings, model.inflections)
