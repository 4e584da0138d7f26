"""A glossary: which of its terms a translation lacks, and the offers that bring them in.

A line is first translated as if there were no glossary. Only if it then lacks a term is it searched
again, with offers that win as a rule does.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import islice, pairwise, product
from math import log
from typing import NamedTuple

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern
from cascade.grammar.written_words import WrittenWords
from cascade.model.model import Model
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.search.tables.phrases import PhraseTable
from cascade.text.conventions import Conventions
from cascade.text.spelling import agreement, folded, stem_of
from cascade.text.tokenizer import Kind, Scanned, as_token, kind_of
from cascade.translate.plan.alternatives import Readings
from cascade.translate.plan.term_forms import SHORTEST_STEM, TermForms, is_alike

MOST_FORMS, CONTEXT, SAFE_ENDING = 24, 2, 2
WORD_COST = 1.5  # about what the context networks charge for a word of a trained pattern
_ACCESS_KEY = re.compile(r"[_&](?=\w)")


@dataclass(frozen=True, eq=False)
class Term:
    """Any of its `targets` will do. It `is_kept` if it maps to itself."""

    text: str
    source: tuple[str, ...]
    targets: tuple[tuple[str, ...], ...]
    is_kept: bool

    @property
    def is_cased(self) -> bool:
        """Whether its capitals tell it from a plain word: Windows, IT."""
        return self.text != self.text.lower() and (self.is_kept or self.text.isupper())


class Occurrence(NamedTuple):
    term: Term
    arcs: tuple[Arc, ...]


class Glossary:
    def __init__(self, entries: Sequence[Pair], model: Model, phrases: PhraseTable) -> None:
        self._model, self._phrases, self._forms = model, phrases, TermForms(model)
        runs = (Pattern("TERM", tuple(model.source_text.split(s)), ()) for s, _ in entries)
        self._written = WrittenWords(Grammar(tuple(run for run in runs if _has_unspaced(run))))
        self._wanted: Collection[Term] | None = None
        targets: dict[str, list[str]] = defaultdict(list)
        for source, target in entries:
            targets[source.strip()].append(target.strip())
        self._by_stem: dict[str, list[Term]] = defaultdict(list)
        self._cased: set[str] = set()
        text = self.cutting(model.source_text)
        for source, own in targets.items():
            sides = tuple(filter(None, (tuple(model.target_text.split(each)) for each in own)))
            if (words := tuple(text.split(source))) and sides:
                term = Term(source, words, sides, is_kept=own == [source])
                self._by_stem[folded(words[0])[: SHORTEST_STEM - 1]].append(term)
                self._cased.update(words * term.is_cased)

    def cutting(self, text: Conventions) -> Conventions:
        """So that no learned word of a script without spaces hides a term."""
        inner = text.segmenter and text.segmenter.at_terms

        def cut(run: str) -> Iterator[str]:
            for piece in self._written.cut(run):
                yield from inner(piece) if inner else [piece]

        return text.cutting_at(cut)

    def with_capitals(self, readings: Readings, tokens: Sequence[str]) -> Readings:
        """A line that looks like Title Case is read small, which would hide a term's capitals."""
        spans = zip(pairwise(readings.starts), tokens, strict=True)
        wanted = {(*span, token) for span, token in spans if token in self._cased}
        more = [Arc(*each) for each in sorted(wanted - {arc[:3] for arc in readings.arcs})]
        return readings._replace(arcs=sorted([*readings.arcs, *more], key=lambda arc: arc.start))

    def only(self, terms: Collection[Term]) -> "Glossary":
        """The others still hide the shorter terms within them."""
        other = copy(self)
        other._wanted = terms
        return other

    def lacking(self, source: Readings, translation: str) -> list[Term]:
        """A term that is kept must be there as often as in the source, and any other once."""
        counts = Counter(each.term for each in self._occurrences(source))
        if not counts:
            return []
        plain = _ACCESS_KEY.sub("", translation)
        tokens = [self._model.target_text.split(each) for each in {translation, plain}]

        def is_there(term: Term) -> bool:
            if not term.is_kept:
                return any(self._holds(own, term) for own in tokens)
            flags = 0 if term.is_cased else re.IGNORECASE
            wanted = re.compile(r"\s*".join(map(re.escape, term.source)), flags)
            return any(len(wanted.findall(each)) >= counts[term] for each in (translation, plain))

        return [term for term in counts if not is_there(term)]

    def _holds(self, tokens: Sequence[str], term: Term) -> bool:
        return any(self._forms.holds(tokens, each, term.source[-1]) for each in self._sides(term))

    def _sides(self, term: Term) -> list[tuple[str, ...]]:
        if not term.text[0].isupper():
            return list(term.targets)
        return [(self._forms.usual_case(first), *rest) for first, *rest in term.targets]

    def _occurrences(self, readings: Readings) -> list[Occurrence]:
        """The longest first, and none within another. A part of an unknown compound counts."""
        whole = set(zip(readings.starts, readings.starts[1:], strict=False))
        leaving = defaultdict(list)
        for arc in readings.arcs:
            if not arc.stands_for or arc[:2] not in whole:
                leaving[arc.start].append(arc)
        found = []
        for first in (arc for arcs in list(leaving.values()) for arc in arcs):
            for term in self._by_stem.get(folded(first.word)[: SHORTEST_STEM - 1], ()):
                path, options = list[Arc](), [first]
                for word in term.source:
                    if not (
                        arc_here := next((a for a in options if self._reads(term, word, a)), None)
                    ):
                        break
                    path.append(arc_here)
                    options = leaving[arc_here.end]
                else:
                    found.append(Occurrence(term, tuple(path)))
        taken, kept = set[int](), []
        for each in sorted(found, key=_rank):
            span = range(each.arcs[0].start, each.arcs[-1].end)
            if taken.isdisjoint(span):
                taken.update(span)
                kept.append(each)
        return [each for each in kept if self._wanted is None or each.term in self._wanted]

    def _reads(self, term: Term, word: str, arc: Arc) -> bool:
        """Another form counts if the corpus translates it alike, or cannot tell."""
        if term.is_cased:
            return arc.word == word
        key, other = folded(word), folded(arc.word)
        if term.is_kept or key == other or not is_alike(key, other):
            return word.casefold() == arc.word.casefold()
        ours, theirs = (self._forms.translations.get(each) for each in (key, other))
        if not (ours and theirs):
            return len(key) >= SHORTEST_STEM and other[:-SAFE_ENDING] in key and key in other
        wanted = {stem_of(word, SHORTEST_STEM) for side in term.targets for word in side}
        # It need not be the commonest, since each link to a compound counts for its first part.
        most = max(theirs[stem] for stem in (ours.most_common(1)[0][0], *wanted))
        return 2 * most >= max(theirs.values())

    def offers(self, readings: Readings, scanned: Scanned, learned: Sequence[Offer]) -> list[Offer]:
        """The term's forms, and the trained and `learned` phrases round it that hold one."""
        found = self._occurrences(readings)
        written = dict(zip(readings.starts, (as_token(word) for _, word in scanned), strict=False))
        offers, around = [], list(learned)
        for term, arcs in found:
            note = f"glossary: {term.text}"
            if term.is_kept:
                same = (
                    arc.word if arc.stands_for else written.get(arc.start, arc.word) for arc in arcs
                )
                offers.append(Offer(arcs, tuple(same), (), note, len(arcs)))
            else:
                sides = self._inflected(term, arcs[-1].word)
                offers += (
                    Offer(arcs, side, (("glossary", cost),), note, len(arcs))
                    for side, cost in sides
                )
                around += self._phrases_round(arcs, readings, note)
        for offer in dict.fromkeys(around):
            words = [word for word in offer.target if isinstance(word, str)]
            starts = {part.start for part in offer.source if isinstance(part, Arc)}
            binds = sum(
                len(arcs)
                for term, arcs in found
                if not term.is_kept and starts >= {arc.start for arc in arcs}
                if self._holds(words, term)
            )
            offers += [offer._replace(binds=binds)] if binds else []
        return offers

    def _inflected(self, term: Term, read: str) -> Iterator[tuple[tuple[str, ...], float]]:
        """A form is as likely as the corpus has it for this word, or for one with its ending."""
        source, read, givers = folded(term.source[-1]), folded(read), self._forms.givers
        ending = read[agreement(source, read) :]

        def costs(word: str) -> list[tuple[str, float]]:
            usual = [giver + ending for giver, _ in givers.get(word, Counter()).most_common(1)]
            counts = {
                form: sum(givers.get(form, Counter())[each] for each in {read, *usual})
                + (1.0 if form == word and not ending else 0.2)
                for form in self._forms.of(word, term.source[-1])
            }
            ranked = sorted(counts, key=lambda form: -counts[form])
            return [(form, WORD_COST + log(sum(counts.values()) / counts[form])) for form in ranked]

        for side in self._sides(term):
            most = max(2, round(MOST_FORMS ** (1 / len(side))))
            for forms in islice(product(*(costs(word)[:most] for word in side)), MOST_FORMS):
                yield tuple(form for form, _ in forms), sum(cost for _, cost in forms)

    def _phrases_round(self, arcs: Sequence[Arc], readings: Readings, note: str) -> Iterator[Offer]:
        _, starts, words = readings
        if arcs[0].start not in starts or arcs[-1].end not in starts:
            return
        first, stop = starts.index(arcs[0].start), starts.index(arcs[-1].end)
        for start in range(max(first - CONTEXT, 0), first + 1):
            for end in range(stop, min(stop + CONTEXT, len(words)) + 1):
                source = tuple(Arc(starts[n], starts[n + 1], words[n]) for n in range(start, end))
                for target, _, probability in self._phrases.of(tuple(words[start:end])):
                    cost = WORD_COST * len(target) - log(max(probability, 1e-9))
                    if self._model.conservation.is_faithful(words[start:end], [*map(str, target)]):
                        yield Offer(source, target, (("glossary", cost),), note)


def _rank(each: Occurrence) -> tuple[int, int]:
    exact = sum(map(str.__eq__, (arc.word for arc in each.arcs), each.term.source))
    return each.arcs[0].start - each.arcs[-1].end, -exact


def _has_unspaced(pattern: Pattern) -> bool:
    return any(kind_of(str(word)) is Kind.UNSPACED for word in pattern.source)
