"""From a line to the sentences that are searched."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache

from cascade.formats.catalogues.catalogue import Unit
from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern, is_private
from cascade.grammar.rewrites import Rewriter
from cascade.grammar.written_words import WrittenWords
from cascade.learning.experience import Reading
from cascade.model.correction import Correction
from cascade.model.model import Model
from cascade.search.lattice import Arc, Lattice
from cascade.search.offers import Offer, Opening
from cascade.search.tables.cascade import Cascade
from cascade.search.tables.phrases import PhraseTable
from cascade.text.layout import find_walls, lay_out
from cascade.text.markup import icu
from cascade.text.markup.accelerators import Accelerator, take_accelerator
from cascade.text.markup.enclosures import Enclosure, find_enclosures
from cascade.text.tokenizer import Scanned, as_token
from cascade.text.unknown.guessing import Guesser
from cascade.translate.plan.alternatives import Alternatives, Readings, check_length
from cascade.translate.plan.constraining import constraints_of
from cascade.translate.plan.matches import Match, Matcher
from cascade.translate.plan.parts import Part, Plan, Sentence
from cascade.translate.plan.recall import Recall
from cascade.translate.plan.slips import Corrector
from cascade.translate.plan.terms import Glossary
from cascade.translate.plan.values import ValueKeeper
from cascade.translate.plan.writer import Writer
from cascade.translate.stored import Stored

_UNCERTAIN = "x"  # stands for a place in a lattice that has several words


class Planner:
    """`grammar` is all that is written in `cascade`."""

    def __init__(
        self,
        model: Model,
        cascade: Cascade,
        grammar: Grammar,
        *,
        guesses: bool,
        stored: bool,
        recall: Recall | None = None,
    ) -> None:
        self._model = model
        self._text = model.source_text
        if grammar.levels:
            self._text = self._text.cutting_at(WrittenWords(grammar).cut)
        self.phrases = PhraseTable(model.learned, model.symbols)
        guesser = (
            Guesser(
                model.known_words,
                self.phrases.best,
                model.source_text.closed_words,
                model.target_text.closed_words,
            )
            if guesses
            else None
        )
        self._alternatives = Alternatives(self._text, model.known_words, grammar, guesser)
        learned_levels = len(model.learned.levels) if model.learned else 0
        self._matcher = Matcher(cascade, len(cascade.tables.levels) - learned_levels)
        self.keeper = ValueKeeper(
            grammar, self._matcher, self.phrases, model.target_text.closed_words
        )
        self._corrector = None
        if guesser and model.source_model:
            self._corrector = Corrector(
                model.source_model,
                self._text.casing,
                self._knows,
                guesser,
                model.source_text.closed_words,
            )
        self._rewriter = Rewriter(grammar)
        self.writer = Writer(
            model, self._rewriter, self.phrases, lambda each: bool(self._ruled(each.readings))
        )
        self._keeps_values = bool(grammar.values) and model.learned is not None
        self._guesses, self._recalls = guesses, stored
        self._glossary: Glossary | None = None
        self.recall = Recall(model, self._text) if recall is None else recall
        self.restore(model.corrections if recall is None else ())

    def restore(self, corrections: Iterable[Correction]) -> None:
        for correction in corrections:
            self.recall.restore(correction, self._categories_in)

    def learn(self, pair: Pair) -> Correction:
        return self.recall.add(pair, self._categories_in)

    def enforcing(self, glossary: Glossary) -> "Planner":
        """One whose sentences must have the glossary's terms."""
        other = copy(self)
        other._glossary, other._text = glossary, glossary.cutting(self._text)
        return other

    def readings_of(self, line: str | Lattice) -> Readings:
        if isinstance(line, Lattice):
            return self._lattice_sentence(line).readings
        return self._readings(_as_tokens(self._text.scan(self._without_accelerator(line)[0])))

    def _without_accelerator(self, line: str) -> tuple[str, Accelerator | None]:
        return (
            (line, None)
            if self._text.verbatim_text
            else take_accelerator(line.strip(), self._knows)
        )

    def _knows(self, word: str) -> bool:
        return self._alternatives.knows_in_any_case(word) or self.recall.experience.knows(word)

    def _stored(self, source: str) -> Stored | None:
        return self.recall.find(source, self._may_have) if self._recalls else None

    def plan(self, source: str | Lattice) -> Plan:
        if isinstance(source, Lattice):
            return Plan([Part("", "", self._lattice_sentence(source))])
        check_length(len(source), "characters")
        if stored := self._stored(source):
            return Plan([Part("", source, stored=stored)])
        line, accelerator = self._without_accelerator(source)
        written = self._text.scan(line)
        check_length(len(written), "words")
        if "#" in line and icu.marks(line):
            written = [(gap, icu.NUMBER if word == "#" else word) for gap, word in written]
        return Plan(
            self._parts(written) if written else [Part("", "", self.sentence(""))], accelerator
        )

    def stored_for(self, unit: Unit) -> Stored | None:
        return self.recall.for_unit(unit, self._may_have) if self._recalls else None

    def sentence(self, line: str) -> Sentence:
        """The whole line for one search."""
        written = self._text.scan(line)
        check_length(len(written), "words")
        scanned = _as_tokens(written)
        enclosures = find_enclosures(scanned)
        return self._sentence(written, enclosures, self._walls(scanned, enclosures))

    def _parts(self, written: Scanned) -> list[Part]:
        scanned = _as_tokens(written)
        enclosures = find_enclosures(scanned)
        walls = self._walls(scanned, enclosures)

        @lru_cache(None)
        def stored(start: int, end: int) -> Stored | None:
            text = _text_of(written[start:end]) if self.recall else ""
            return self._stored(text) if text else None

        def is_settled(start: int, end: int) -> bool:
            return stored(start, end) is not None or self._reads_first_mark(scanned[start:end])

        has_bullets = not self._text.verbatim_text
        pieces = lay_out(scanned, enclosures, set(walls), is_settled, has_bullets)
        parts = []
        for number, piece in enumerate(pieces):
            start, end, is_text, _ = piece
            gap = self.writer.gap(written, pieces[number - 1], piece, walls) if number else ""
            part = Part(gap, _text_of(written[start:end]))
            if not is_text:
                parts.append(replace(part, mark=self.writer.mark(written, piece)))
            elif found := stored(start, end):
                parts.append(replace(part, stored=found.on_one_line()))
            elif mended := self._mended(written[start:end]):
                parts.append(replace(mended, gap=gap))
            else:
                inner = [tuple(n - start for n in e) for e in enclosures if start <= e[0] < end]
                own = [wall - start for wall in walls if start < wall < end]
                sentence = self._sentence(written[start:end], inner, own)
                parts.append(Part(gap, part.source, sentence))
        return parts

    def _mended(self, written: Scanned) -> Part | None:
        """The sentence without its slips, if it has any. What a rule reads is meant so."""
        corrected, slips = self._corrector.corrected(written) if self._corrector else ([], [])
        if not slips or not {*self.rules_in(_text_of(written))} <= {
            *self.rules_in(_text_of(corrected))
        }:
            return None
        part = Part("", text := _text_of(corrected), slips=tuple(slips))
        if stored := self._stored(text):
            return replace(part, stored=stored.on_one_line())
        return replace(part, sentence=self.sentence(text))

    def _reads_first_mark(self, scanned: Scanned) -> bool:
        """Whether a written pattern reads a first mark, which must then not be taken off."""
        if not self._matcher.has_grammar or scanned[0][1][0].isalnum():
            return False
        first = scanned[0][1]
        return self._alternatives.knows(first) and any(
            match.span[0] == 0 and match.span[1] > 1 and match.outputs
            for match in self._public_matches(self._readings(scanned))
        )

    def _sentence(
        self, written: Scanned, enclosures: Sequence[Enclosure], walls: list[int]
    ) -> Sentence:
        scanned, conservation = _as_tokens(written), self._model.conservation
        readings = self._readings(scanned)
        constraints = constraints_of(scanned, readings.starts, enclosures, walls, conservation)
        if constraints.sealed:  # `°C` keeps its capital
            own = dict(zip(readings.starts, (word for _, word in scanned), strict=False))
            fixed = {
                a.start for a in readings.arcs if a.word == own.get(a.start)
            } & constraints.sealed
            arcs = [a for a in readings.arcs if a.start not in fixed or a.word == own[a.start]]
            readings = readings._replace(arcs=arcs)
        return self._with_offers(self._with_values(Sentence(written, readings, constraints)))

    def _with_offers(self, sentence: Sentence) -> Sentence:
        readings, experience, offers = sentence.readings, self.recall.experience, list[Offer]()
        if experience.corrections:
            matches = self._public_matches(readings) if experience.has_labels else ()
            categories = [Opening(*match.span, match.label) for match in matches if match.outputs]
            unknown = [
                arc
                for arc in readings.arcs
                if self._guesses and not (arc.cost or arc.stands_for or self._knows(arc.word))
            ]
            offers = experience.offers(readings.arcs, categories, unknown)
        if self._glossary:
            offers += self._glossary.offers(readings, sentence.scanned, offers)
        return replace(sentence, offers=offers) if offers else sentence

    def _categories_in(self, tokens: Sequence[str]) -> list[Reading]:
        if not self._matcher.has_grammar:
            return []
        readings = self._alternatives.readings(tokens)
        number_at = {start: number for number, start in enumerate(readings.starts)}
        return [
            Reading(match.label, number_at[start], number_at[end], match.outputs)
            for match in self._public_matches(readings)
            for start, end in [match.span]
            if start in number_at and end in number_at
        ]

    def _lattice_sentence(self, lattice: Lattice) -> Sentence:
        """Only the words that every path has can be marks or values."""
        check_length(len(lattice.arcs), "arcs")
        length = lattice.arcs[-1].end if lattice.arcs else 0
        over: list[list[Arc]] = [[] for _ in range(length)]
        for arc in lattice.arcs:
            for position in range(arc.start, arc.end):
                over[position] += [arc] if len(over[position]) < 2 else []
        sure = [
            own[0] if len(own) == 1 and own[0].end == own[0].start + 1 else None for own in over
        ]
        scanned = [(" ", arc.word if arc else _UNCERTAIN) for arc in sure]
        starts, words = list(range(length + 1)), [word for _, word in scanned]
        enclosures = find_enclosures(scanned)
        walls = find_walls(scanned, enclosures, self._text, self._alternatives.knows)
        constraints = constraints_of(scanned, starts, enclosures, walls, self._model.conservation)
        plain = Readings([Arc(n, n + 1, word) for n, word in enumerate(words)], starts, words)
        sentence = self._with_values(Sentence([], plain, constraints))
        return self._with_offers(replace(sentence, readings=plain._replace(arcs=[*lattice.arcs])))

    def _with_values(self, sentence: Sentence) -> Sentence:
        if not self._keeps_values:
            return sentence
        ruled = [match.span for match in self._ruled(sentence.readings)]
        return replace(
            sentence, values=self.keeper.find(sentence.readings, sentence.constraints, ruled)
        )

    def _readings(self, scanned: Scanned) -> Readings:
        readings = self._alternatives.readings(tokens := [token for _, token in scanned])
        return self._glossary.with_capitals(readings, tokens) if self._glossary else readings

    def _public_matches(self, readings: Readings) -> list[Match]:
        return [m for m in self._matcher.matches(readings.arcs) if not is_private(m.label)]

    def _ruled(self, readings: Readings) -> list[Match]:
        matches = self._public_matches(readings) if self._matcher.has_rules else ()
        return [match for match in matches if match.uses_rule]

    def rules_in(self, line: str) -> list[Pattern]:
        """A person's rules that read some of the line."""
        if not self._matcher.has_rules:
            return []
        matches = self._ruled(self.readings_of(line))
        ways = (way for match in matches for way in match.ways)
        return list(dict.fromkeys(way.pattern for way in ways if way.is_rule))

    def _may_have(self, source: str, stored: Stored) -> bool:
        """A rule or a term goes above a stored translation, unless that obeys it already."""
        if self._glossary and self._glossary.lacking(self.readings_of(source), stored.text):
            return False
        if not self._matcher.has_rules:
            return True
        text = self._model.target_text
        forms = [f" {' '.join(split(stored.text))} " for split in (text.split, text.tokenize)]
        for match in self._ruled(self.readings_of(source)):
            best = self._rewriter.rewritten(match.outputs[0]) if match.outputs else ()
            if not (best and any(f" {' '.join(best)} " in form for form in forms)):
                return False
        return True

    def _walls(self, scanned: Scanned, enclosures: Sequence[Enclosure]) -> list[int]:
        """No wall stands within what a written pattern reads, such as `3. Mai`."""
        walls = find_walls(scanned, enclosures, self._text, self._knows)
        if not walls or not self._matcher.has_grammar:
            return walls
        readings = self._readings(scanned)
        spans = [match.span for match in self._public_matches(readings) if match.outputs]
        inside = {position for start, end in spans for position in range(start + 1, end)}
        ends = {end for start, end in spans if end - start > 1}

        def goes_on(wall: int) -> bool:
            """The pattern has read the full stop, as in `5. Okt. um 9`."""
            is_read = readings.starts[wall] in ends and scanned[wall - 1][1] == "."
            return is_read and not self._text.verbatim_text and not scanned[wall][1][0].isupper()

        return [wall for wall in walls if not (readings.starts[wall] in inside or goes_on(wall))]


def _as_tokens(written: Scanned) -> Scanned:
    return [(gap, as_token(word)) for gap, word in written]


def _text_of(written: Scanned) -> str:
    return "".join([gap + word for gap, word in written]).strip()
