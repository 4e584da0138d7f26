"""Builds what the search needs for a sentence, and says what the grammar reads in it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cascade.grammar.pattern import Pattern, is_private
from cascade.learning.experience import Reading
from cascade.search.lattice import Arc, Lattice
from cascade.text.conventions import Conventions
from cascade.text.layout import find_walls
from cascade.text.markup.accelerators import Accelerator, take_accelerator
from cascade.text.markup.conservation import Conservation
from cascade.text.markup.enclosures import Enclosure, find_enclosures
from cascade.text.tokenizer import Tokens, spaced
from cascade.translate.sentences.constraints import constraints_of
from cascade.translate.sentences.matches import Match, Matcher
from cascade.translate.sentences.readings import Readings, WordReader, check_length
from cascade.translate.sentences.sentence import Segment, Sentence, Structure

_UNCERTAIN = "x"  # This word stands for a place in a lattice that has several words.


class SentenceBuilder:
    """Makes sentences of segments. `was_taught` says whether a correction translates a word."""

    def __init__(
        self,
        text: Conventions,
        conservation: Conservation,
        reader: WordReader,
        matcher: Matcher,
        was_taught: Callable[[str], bool],
    ) -> None:
        self.text, self.reader, self.matcher = text, reader, matcher
        self._conservation, self._was_taught = conservation, was_taught

    def knows(self, word: str) -> bool:
        """Return whether the corpus, a grammar or a correction translates the word in any case."""
        return self.reader.knows_in_any_case(word) or self._was_taught(word)

    def rewritten(self, segment: Segment, text: str) -> Segment:
        """Return the segment with another text, which is tokenized anew."""
        return replace(segment, text=text, tokens=self.text.scan(text), structure=None)

    def without_access_key(self, line: str) -> tuple[str, Accelerator | None]:
        if self.text.verbatim_text:
            return line, None
        return take_accelerator(line.strip(), self.knows)

    def structure(self, segment: Segment) -> Structure:
        """Return the segment's enclosures and walls, which are found once and then kept in it."""
        if segment.structure is None:
            check_length(len(segment.tokens), "words")
            enclosures = find_enclosures(segment.tokens)
            segment.structure = Structure(enclosures, self._walls(segment.tokens, enclosures))
        return segment.structure

    def sentence(self, segment: Segment, readings: Readings | None = None) -> Sentence:
        """Build the sentence for a segment, from its usual readings unless others are given."""
        tokens, structure = segment.tokens, self.structure(segment)
        readings = readings or self.reader.readings(tokens)
        constraints = constraints_of(tokens, readings.starts, *structure, self._conservation)
        if constraints.sealed:  # A sealed word is read only as written, so `°C` keeps its capital.
            own = dict(zip(readings.starts, (token.word for token in tokens), strict=False))
            as_written = {arc.start for arc in readings.arcs if arc.word == own.get(arc.start)}
            fixed = constraints.sealed & as_written
            arcs = [a for a in readings.arcs if a.start not in fixed or a.word == own[a.start]]
            readings = readings._replace(arcs=arcs)
        return Sentence(segment, readings, constraints, self.ruled(readings))

    def sentence_of_lattice(self, lattice: Lattice, segment: Segment) -> Sentence:
        """Build the sentence for a lattice. Only words that every path has can be marks."""
        check_length(len(lattice.arcs), "arcs")
        length = lattice.arcs[-1].end if lattice.arcs else 0
        over: list[list[Arc]] = [[] for _ in range(length)]
        for arc in lattice.arcs:
            for position in range(arc.start, arc.end):
                over[position] += [arc] if len(over[position]) < 2 else []
        words = [
            own[0].word if len(own) == 1 and own[0].end == own[0].start + 1 else _UNCERTAIN
            for own in over
        ]
        readings, tokens = Readings([*lattice.arcs], list(range(length + 1)), words), spaced(words)
        enclosures = find_enclosures(tokens)
        walls = find_walls(tokens, enclosures, self.text, self.reader.knows)
        constraints = constraints_of(tokens, readings.starts, enclosures, walls, self._conservation)
        return Sentence(segment, readings, constraints, self.ruled(readings))

    def matches(self, readings: Readings, with_induced: bool = False) -> list[Match]:
        """Return the matches of the grammar's public categories."""
        found = self.matcher.matches(readings.arcs, with_induced)
        return [each for each in found if not is_private(each.label)]

    def ruled(self, readings: Readings) -> list[Match]:
        """Return the matches that use a person's rule."""
        return [m for m in self.matches(readings) if m.uses_rule] if self.matcher.has_rules else []

    def ruled_in(self, line: str) -> list[Match]:
        """Return the matches in a line of text that use a person's rule."""
        if not self.matcher.has_rules:
            return []
        return self.ruled(self.reader.readings(self.text.scan(self.without_access_key(line)[0])))

    def rules_in(self, line: str) -> list[Pattern]:
        """Return a person's rules that read some of the line."""
        uses = (use for match in self.ruled_in(line) for use in match.uses)
        return list(dict.fromkeys(use.pattern for use in uses if use.is_rule))

    def categories_in(self, words: Sequence[str], with_induced: bool = False) -> list[Reading]:
        """Return what the grammar's categories read in the words, by their numbers."""
        if not (self.matcher.has_patterns if with_induced else self.matcher.has_grammar):
            return []
        readings = self.reader.readings(spaced(words))
        number_at = {start: number for number, start in enumerate(readings.starts)}
        return [
            Reading(match.label, number_at[start], number_at[end], match.outputs)
            for match in self.matches(readings, with_induced)
            for start, end in [match.span]
            if start in number_at and end in number_at
        ]

    def within_matches(self, tokens: Tokens) -> set[int]:
        """Return the tokens that a written pattern reads together with the token before them."""
        return self._within_and_after_matches(tokens)[0] if self.matcher.has_grammar else set()

    def _within_and_after_matches(self, tokens: Tokens) -> tuple[set[int], set[int]]:
        """Return the tokens within a written pattern's match, and those right after a long one."""
        readings = self.reader.readings(tokens)
        spans = [match.span for match in self.matches(readings) if match.outputs]
        inside = {position for start, end in spans for position in range(start + 1, end)}
        ends = {end for start, end in spans if end - start > 1}
        starts = list(enumerate(readings.starts))
        return {n for n, at in starts if at in inside}, {n for n, at in starts if at in ends}

    def _walls(self, tokens: Tokens, enclosures: Sequence[Enclosure]) -> list[int]:
        """Find the sentence borders, except within what a pattern reads, such as `3. Mai`."""
        walls = find_walls(tokens, enclosures, self.text, self.knows)
        if not walls or not self.matcher.has_grammar:
            return walls
        within, after = self._within_and_after_matches(tokens)

        def goes_on(wall: int) -> bool:
            """Return whether a pattern has read the full stop, as in `5. Okt. um 9`."""
            is_read = wall in after and tokens[wall - 1].word == "."
            return is_read and not self.text.verbatim_text and not tokens[wall].word[0].isupper()

        return [wall for wall in walls if not (wall in within or goes_on(wall))]
