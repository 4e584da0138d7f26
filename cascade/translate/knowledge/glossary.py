"""A glossary: finds its terms in a source, and says which of them a translation lacks."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern
from cascade.grammar.written_words import WrittenWords
from cascade.model.model import Model
from cascade.morphology.morphology import FormIndex
from cascade.search.lattice import Arc
from cascade.support.expressions import expression
from cascade.text.conventions import Conventions
from cascade.text.spelling import folded
from cascade.text.tokenizer import Kind, Tokens
from cascade.translate.knowledge.term_forms import TermForms
from cascade.translate.sentences.builder import SentenceBuilder
from cascade.translate.sentences.readings import Readings

_ACCESS_KEY = expression(r"[_&](?=\w)")
_FORBIDDEN, ANY_SOURCE = re.compile(r"forbidden:\s*(\S.*)"), "*"


@dataclass(frozen=True, eq=False)
class Term:
    """A source term. Any of its `targets` translates it, and it `is_kept` if it maps to itself."""

    text: str
    source: tuple[str, ...]
    targets: tuple[tuple[str, ...], ...]
    is_kept: bool

    @property
    def is_cased(self) -> bool:
        """Return whether its capitals tell it from a plain word, as in "Windows" or "IT"."""
        return self.text != self.text.lower() and (self.is_kept or self.text.isupper())


class Occurrence(NamedTuple):
    term: Term
    arcs: tuple[Arc, ...]


class Glossary:
    """The terms of a user's glossaries, in the tokens of one model."""

    def __init__(
        self, entries: Sequence[Pair], model: Model, builder: SentenceBuilder, forms: TermForms
    ) -> None:
        self._model, self._reader, self.forms = model, builder.reader, forms
        scanned = (model.source_text.scan(source) for source, _ in entries)
        unspaced = (own for own in scanned if any(token.kind is Kind.UNSPACED for token in own))
        runs = (Pattern("TERM", tuple(token.word for token in own), ()) for own in unspaced)
        self._written = WrittenWords(Grammar(tuple(runs)))
        self._text = self._cutting(builder.text)
        targets: dict[str, list[str]] = defaultdict(list)
        # Each ban has a forbidden target. One without a source always holds.
        self.bans: list[Term] = []
        for source, target in ((source.strip(), target.strip()) for source, target in entries):
            if (ban := _FORBIDDEN.match(target)) and ":" not in source:
                read = () if source == ANY_SOURCE else tuple(model.source_text.split(source))
                barred = tuple(model.target_text.split(ban[1]))
                self.bans.append(Term(source, read, (barred,), False))
            else:
                targets[source].append(target)
        self._by_word: dict[str, list[Term]] = defaultdict(list)
        self._cased: set[str] = set()
        text = self._cutting(model.source_text)
        for source, own in targets.items():
            sides = tuple(filter(None, (tuple(model.target_text.split(each)) for each in own)))
            if (words := tuple(text.split(source))) and sides:
                term = Term(source, words, sides, is_kept=own == [source])
                self._by_word[words[0]].append(term)
                self._cased.update(words * term.is_cased)
        self._first_words = lru_cache(1 << 14)(FormIndex(forms.source(), self._by_word).forms_of)

    def _cutting(self, text: Conventions) -> Conventions:
        """Return conventions that cut a script without spaces at the terms first."""
        inner = text.segmenter and text.segmenter.at_terms

        def cut(run: str) -> Iterator[str]:
            for piece in self._written.cut(run):
                yield from inner(piece) if inner else [piece]

        return text.cutting_at(cut)

    def read(self, line: str) -> tuple[Tokens, Readings]:
        """Tokenize and read a line so that no word border or change of case hides a term."""
        tokens = self._text.scan(line)
        readings = self._reader.readings(tokens)
        spans = zip(pairwise(readings.starts), tokens, strict=True)
        wanted = {(*span, token.word) for span, token in spans if token.word in self._cased}
        more = [Arc(*each) for each in sorted(wanted - {arc[:3] for arc in readings.arcs})]
        arcs = sorted([*readings.arcs, *more], key=lambda arc: arc.start)
        return tokens, readings._replace(arcs=arcs)

    def lacking(self, occurrences: Sequence[Occurrence], translation: str) -> list[Term]:
        """Return the terms that are missing. A kept term must come as often as in the source."""
        counts = Counter(each.term for each in occurrences)
        plain = _ACCESS_KEY.sub("", translation)
        tokens = [self._model.target_text.split(each) for each in {translation, plain}]

        def is_there(term: Term) -> bool:
            if not term.is_kept:
                return any(self.holds(own, term) for own in tokens)
            flags = 0 if term.is_cased else re.IGNORECASE
            wanted = re.compile(r"\s*".join(map(re.escape, term.source)), flags)
            return any(len(wanted.findall(each)) >= counts[term] for each in (translation, plain))

        return [term for term in counts if not is_there(term)]

    def holds(self, tokens: Sequence[str], term: Term) -> bool:
        """Return whether target words hold some form of the term."""
        source = "".join(term.source[-1:])
        return any(self.forms.holds(tokens, each, source) for each in self.targets(term))

    def lacks_form_for(self, occurrence: Occurrence) -> bool:
        """Return whether the source has a term inflected, but its target's forms are unknown."""
        (term, arcs), morphology = occurrence, self.forms.target()
        if term.is_kept or folded(arcs[-1].word) == folded(term.source[-1]):
            return False
        words = [word for side in self.targets(term) for word in side]
        forms = (form for word in words for each in morphology.listed(word) for form in each.forms)
        is_inflecting = self._model.inflections is not None
        return is_inflecting and all(form.word in words for form in forms)

    def target_words(self, term: Term) -> set[str]:
        """Return every known form of every word of the term's translations."""
        words = (word for side in self.targets(term) for word in side)
        return {form for word in words for form in self.forms.of(word, term.source[-1])}

    def targets(self, term: Term) -> list[tuple[str, ...]]:
        """Return a term's translations, without a capital that only the glossary's style adds."""
        if not term.text[0].isupper():
            return list(term.targets)
        return [(self.forms.usual_case(first), *rest) for first, *rest in term.targets]

    def occurrences(self, readings: Readings) -> list[Occurrence]:
        """Find the terms in a lattice, also in unknown compounds. A longer one hides a shorter."""
        leaving = _leaving(readings)
        found = [
            Occurrence(term, path)
            for first in (arc for arcs in list(leaving.values()) for arc in arcs)
            for word in self._first_words(first.word)
            for term in self._by_word[word]
            if (path := self._path(term, first, leaving))
        ]
        taken, kept = set[int](), []
        for each in sorted(found, key=_rank):
            span = range(each.arcs[0].start, each.arcs[-1].end)
            if taken.isdisjoint(span):
                taken.update(span)
                kept.append(each)
        return kept

    def bans_in(self, readings: Readings) -> list[Term]:
        """Return the general bans, and those whose source the lattice has."""
        leaving = _leaving(readings)
        arcs = [arc for own in leaving.values() for arc in own]
        return [
            b for b in self.bans if not b.source or any(self._path(b, a, leaving) for a in arcs)
        ]

    def broken(self, bans: Sequence[Term], translation: str) -> list[Term]:
        """Return the bans of which the translation has the forbidden words, in any form."""
        tokens = self._model.target_text.split(_ACCESS_KEY.sub("", translation))
        return [ban for ban in bans if self.breaks(tokens, ban)]

    def breaks(self, tokens: Sequence[str], ban: Term) -> bool:
        """Return whether target words break a ban. A term may be another spelling of its words."""
        return self.holds([token for token in tokens if token not in self._required], ban)

    @cached_property
    def _required(self) -> set[str]:
        terms = (term for own in self._by_word.values() for term in own)
        barred = {word for ban in self.bans for word in ban.targets[0]}
        return set[str]().union(*map(self.target_words, terms)) - barred

    def _path(self, term: Term, first: Arc, leaving: dict[int, list[Arc]]) -> tuple[Arc, ...]:
        """Return the arcs from `first` on that read the term's source, or nothing."""
        path, options = list[Arc](), [first]
        for word in term.source:
            if (
                step := next((each for each in options if self._reads(term, word, each)), None)
            ) is None:
                return ()
            path.append(step)
            options = leaving.get(step.end, [])
        return tuple(path)

    def _reads(self, term: Term, word: str, arc: Arc) -> bool:
        """Return whether an arc is the term's word, or a form that the corpus translates alike."""
        if term.is_cased:
            return arc.word == word
        key, other, source = folded(word), folded(arc.word), self.forms.source()
        if term.is_kept or key == other or not source.are_forms(word, arc.word):
            return word.casefold() == arc.word.casefold()
        ours, theirs = (self.forms.linked_targets.get(each) for each in (key, other))
        if not (ours and theirs):
            # The term is the lemma, and so the guess is only that the other word adds an ending.
            return source.is_given or (other.startswith(key[:-1]) and len(key) < len(other))
        wanted = [ours.most_common(1)[0][0], *(each for side in term.targets for each in side)]
        # It need not be the commonest, since it may stand in many compounds.
        most = max(
            sum(
                times
                for linked, times in theirs.items()
                if self.forms.holds([linked], [each], word)
            )
            for each in wanted
        )
        return 2 * most >= max(theirs.values())


def _leaving(readings: Readings) -> dict[int, list[Arc]]:
    """Return the arcs by their starts, without those that guess at a whole word."""
    whole, leaving = set(pairwise(readings.starts)), defaultdict(list)
    for arc in readings.arcs:
        if not arc.stands_for or arc[:2] not in whole:
            leaving[arc.start].append(arc)
    return leaving


def _rank(each: Occurrence) -> tuple[int, int]:
    exact = sum(map(str.__eq__, (arc.word for arc in each.arcs), each.term.source))
    return each.arcs[0].start - each.arcs[-1].end, -exact
