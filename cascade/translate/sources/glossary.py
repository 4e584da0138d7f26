"""Offers the glossary's terms that a first search missed. These offers win, as a rule does."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import log
from typing import TYPE_CHECKING

from cascade.search.features import Feature
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.text.spelling import agreement, folded
from cascade.translate.resources import Resources
from cascade.translate.sentences.readings import Readings
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import EdgeSource

if TYPE_CHECKING:
    from cascade.translate.knowledge.glossary import Occurrence, Term


class GlossaryEdges(EdgeSource):
    features = (Feature("glossary", 1.0),)  # This is -ln p of the term's form or of the phrase.

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._settings, self.is_active = resources.settings.terms, bool(resources.setup.terms)

    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        """Offer each demanded term's forms, the phrases that hold one, and ways round a ban."""
        if not sentence.demands:
            return ()
        glossary, readings = self.resources.glossary, sentence.readings
        found = [each for each in glossary.occurrences(readings) if each.term in sentence.demands]
        written = dict(
            zip(readings.starts, (t.word for t in sentence.segment.tokens), strict=False)
        )
        offers, around = [], list(sentence.offers)
        for occurrence in found:
            term, arcs = occurrence
            if term.is_kept:
                same = (a.word if a.stands_for else written.get(a.start, a.word) for a in arcs)
                offers.append(_offer(term, arcs, tuple(same), 0.0, len(arcs)))
            elif tuple(map(folded, readings.words)) == tuple(map(folded, term.source)):
                # With nothing to agree with, the term is written as the glossary has it.
                given = (_offer(term, arcs, t, 0.0, len(arcs)) for t in glossary.targets(term))
                offers += (offer._replace(is_final=True) for offer in given)
            else:
                forms = self._inflected(term, arcs[-1].word)
                offers += (_offer(term, arcs, *form, len(arcs)) for form in forms)
                around += self._phrases_round(occurrence, readings)
        for offer in dict.fromkeys(around):
            words = [word for word in offer.target if isinstance(word, str)]
            starts = {part.start for part in offer.source if isinstance(part, Arc)}
            binds = sum(
                len(arcs)
                for term, arcs in found
                if not term.is_kept and starts >= {arc.start for arc in arcs}
                if glossary.holds(words, term)
            )
            offers += [offer._replace(binds=binds)] if binds else []
        bans = [ban for ban in glossary.bans if ban in sentence.demands]
        ruled = {arc.start for _, arcs in found for arc in arcs}
        free = (arc for arc in readings.arcs if bans and arc.start not in ruled)
        return [*offers, *(each for arc in free for each in self._without(bans, arc))]

    def _without(self, bans: "Sequence[Term]", arc: Arc) -> Iterator[Offer]:
        """Yield a word's other translations, if one of its usual ones is forbidden."""
        glossary, settings = self.resources.glossary, self._settings
        phrases = [
            p for p in self.resources.phrases.of((arc.word,)) if p.probability >= settings.rarest
        ]
        broken = [[b for b in bans if glossary.breaks([*map(str, p.target)], b)] for p in phrases]
        for ban in next(filter(None, broken), [])[:1]:
            for (target, _, probability), own in zip(phrases, broken, strict=True):
                is_faithful = self.resources.model.conservation.is_faithful
                if (
                    not own
                    and target != (arc.word,)
                    and is_faithful([arc.word], [*map(str, target)])
                ):
                    cost = settings.word_cost * len(target) - log(probability)
                    yield _offer(ban, (arc,), target, cost, 1)

    def _inflected(self, term: "Term", read: str) -> Iterator[tuple[tuple[str, ...], float]]:
        """Yield a term's forms, costed by how often each translates `read` or its ending."""
        glossary, settings = self.resources.glossary, self._settings
        source, read, linked = folded(term.source[-1]), folded(read), glossary.forms.linked_sources
        ending = read[agreement(source, read) :]

        def costs(word: str) -> list[tuple[str, float]]:
            usual = [each + ending for each, _ in linked.get(word, Counter()).most_common(1)]
            counts = {
                form: sum(linked.get(form, Counter())[each] for each in {read, *usual})
                + (1.0 if form == word and not ending else settings.unseen_form_count)
                for form in glossary.forms.of(word, term.source[-1])
            }
            ranked, total = sorted(counts, key=lambda form: -counts[form]), sum(counts.values())
            return [(form, settings.word_cost + log(total / counts[form])) for form in ranked]

        for side in glossary.targets(term):
            most = max(2, round(settings.most_forms ** (1 / len(side))))
            for forms in islice(product(*(costs(w)[:most] for w in side)), settings.most_forms):
                yield tuple(form for form, _ in forms), sum(cost for _, cost in forms)

    def _phrases_round(self, occurrence: "Occurrence", readings: Readings) -> Iterator[Offer]:
        """Yield the trained phrases that cover a term and a few words on either side."""
        (term, arcs), (_, starts, words), reach = occurrence, readings, self._settings.context_words
        if arcs[0].start not in starts or arcs[-1].end not in starts:
            return
        first, stop = starts.index(arcs[0].start), starts.index(arcs[-1].end)
        is_faithful = self.resources.model.conservation.is_faithful
        for start in range(max(first - reach, 0), first + 1):
            for end in range(stop, min(stop + reach, len(words)) + 1):
                source = tuple(Arc(starts[n], starts[n + 1], words[n]) for n in range(start, end))
                for target, _, probability in self.resources.phrases.of(tuple(words[start:end])):
                    cost = self._settings.word_cost * len(target) - log(max(probability, 1e-9))
                    if is_faithful(words[start:end], [*map(str, target)]):
                        yield _offer(term, source, target, cost, 0)


def _offer(
    term: "Term", source: tuple[Arc, ...], target: tuple[str | int, ...], cost: float, binds: int
) -> Offer:
    return Offer(source, target, (("glossary", cost),), f"glossary: {term.text}", binds)
