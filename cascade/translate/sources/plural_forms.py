"""Offers the word forms that agree with the count of a plural form, or of an ICU branch."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import TYPE_CHECKING

from cascade.search.decoder import Search
from cascade.search.features import Feature
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.text.markup import icu
from cascade.text.markup.conservation import is_prose
from cascade.translate.knowledge.plural_categories import counted_stretches
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import EdgeSource

if TYPE_CHECKING:
    from cascade.search.results.derivation import Derivation, Step
    from cascade.translate.knowledge.paradigms import Change

_MOST_CHANGES = 4  # of one step, since each subset of them is an offer


class PluralFormEdges(EdgeSource):
    """Takes the steps of a first search, and offers them with and without each change of form.

    The offers replace their step. They differ only in these features and in what the language
    models say of them, so the search weighs the paradigms against the neighbouring words.
    """

    # Each counts the words that keep a form which the corpus's plurals do not use for this count.
    features = (
        Feature("plural_counted", 12.0),  # The word follows the count.
        Feature("plural_guessed", 12.0),  # It follows the count, and only its ending is known.
        Feature("plural_distant", 5.0),  # It stands elsewhere, as a verb may.
    )

    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        form, languages = sentence.segment.request.form, self.resources.model.languages
        has_plural = form is not None or icu.OPENING.search(sentence.segment.text)
        if not (has_plural and self.resources.paradigms):
            return ()
        from cascade.search.results.derivation import walk

        best = self.resources.decoder.run(sentence.task, _best_derivation)
        found = (
            change._replace(place=start + change.place)
            for start, words, own in counted_stretches(best.wrote, form, languages)
            for change in self.resources.paradigms.changes(words, own)
        )
        changes = [
            change
            for change in found
            if not any(s.origin == "rule" and _writes(s, change) for s in walk(best.steps))
        ]
        return [
            offer
            for step in _steps_to_replace(best.steps, changes)
            if (arcs := _arcs_of(step, sentence.readings.arcs))
            for offer in _offers(step, arcs, [each for each in changes if _writes(step, each)])
        ]


def _best_derivation(search: Search) -> "Derivation":
    from cascade.search.results.derivation import derivation_of

    return derivation_of(search, int(search.listed(1, search.beam).derivations[0]))


def _writes(step: "Step", change: "Change") -> bool:
    return 0 <= change.place - step.wrote_at < len(step.wrote)


def _steps_to_replace(steps: "Sequence[Step]", changes: "Sequence[Change]") -> "Iterator[Step]":
    """Yield the outermost steps that themselves write a word to change."""
    for step in steps:
        own = [change for change in changes if _writes(step, change)]
        if all(any(_writes(child, change) for child in step.children) for change in own):
            yield from _steps_to_replace(step.children, own)
        else:
            yield step


def _arcs_of(step: "Step", arcs: Sequence[Arc]) -> tuple[Arc, ...]:
    """Return the path through the lattice that a step read, or nothing if there is no such path."""
    paths: list[tuple[Arc, ...]] = [()]
    for word in step.read:
        ends = {path[-1].end if path else step.span[0]: path for path in paths}
        paths = [(*ends[arc.start], arc) for arc in arcs if arc.word == word and arc.start in ends]
    return next((path for path in paths if path and path[-1].end == step.span[1]), ())


def _offers(step: "Step", arcs: tuple[Arc, ...], changes: "Sequence[Change]") -> Iterator[Offer]:
    from cascade.search.results.derivation import walk

    changes = changes[:_MOST_CHANGES]
    doubts = [
        ("carried" if each.kind == "carry" else "guessed", each.read[0])
        for each in walk((step,))
        if (each.kind == "carry" or each.origin == "word") and is_prose(each.read[0])
    ]
    for made in chain.from_iterable(combinations(changes, n) for n in range(len(changes) + 1)):
        new = {change.place: change.word for change in made}
        target = tuple(new.get(place, word) for place, word in enumerate(step.wrote, step.wrote_at))
        left = Counter(f"plural_{change.kind}" for change in changes if change not in made)
        guessed = (("guessed", change.word) for change in made if change.kind == "guessed")
        # One word more than it reads is bound, so that it also replaces a glossary's offer.
        binds, all_doubts = len(arcs) + 1, (*doubts, *guessed)
        yield Offer(arcs, target, (*left.items(),), "plural form", binds, all_doubts, is_final=True)
