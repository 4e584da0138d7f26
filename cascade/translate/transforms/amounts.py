"""Writes an amount as the target language does: its separators by CLDR, and its percent sign."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

from cascade.support.expressions import expression
from cascade.text.markup.conservation import AMOUNT_AND_PERCENT, is_prose
from cascade.text.separators import Reading, Separators, separators_of
from cascade.text.tokenizer import Kind, Tokens
from cascade.translate.resources import Resources
from cascade.translate.result import Result
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as
from cascade.translate.translation import Doubt

_SEPARATED = expression(r"[0-9]+(?:[.,'’][0-9]+)+")
_LONGEST = 40  # Longer rows of digits are no amounts.


class Amounts(Transform):
    """Respells the numbers that are surely amounts. One that may be a version gets a doubt."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._model = model = resources.model
        self.is_active = resources.translates_prose and not model.target_text.verbatim_text

    @cached_property
    def _separators(self) -> tuple[Separators, Separators] | None:
        sides = zip(
            self._model.languages, (self._model.source_text, self._model.target_text), strict=False
        )
        source, target = (separators_of(code or text.language) for code, text in sides)
        return (source, target) if source and target and source != target else None

    def apply(self, segment: Segment) -> Split | None:
        tokens = segment.tokens
        places = [
            n
            for n, t in enumerate(tokens)
            if t.kind is Kind.NUMBER and len(t.word) < _LONGEST and _SEPARATED.fullmatch(t.word)
        ]
        written, unsure = self._rewritten(tokens, places) if places else ({}, [])
        leads = self._model.conservation.leads_percent and AMOUNT_AND_PERCENT.search(segment.text)
        if not (written or unsure or leads):
            return None

        def respelled(prose: str) -> str:
            prose = re.sub(
                rf"(?<![A-Za-z0-9#_]){_SEPARATED.pattern}", lambda n: written.get(n[0], n[0]), prose
            )
            return AMOUNT_AND_PERCENT.sub(r"\2\1", prose) if leads else prose

        def restore(text: str, start: int) -> str:
            code = [t.written for t in tokens if t.is_markup and t.kind is not Kind.PLACEHOLDER]
            either = "|".join(map(re.escape, sorted(code, key=len, reverse=True))) or "$^"
            pieces = re.split(f"({either})", text[start:])
            pieces[::2] = map(respelled, pieces[::2])
            return text[:start] + "".join(pieces)

        split = rewritten_as(segment, segment, restore)

        def undo(results: Sequence[Result]) -> Result:
            best = results[0][0]
            best.doubts += tuple(Doubt("value", (word,)) for word in unsure if word in best.text)
            return split.undo(results)

        return split._replace(undo=undo)

    def _rewritten(self, tokens: Tokens, places: Sequence[int]) -> tuple[dict[str, str], list[str]]:
        """Return the target's spelling of each sure amount, and the numbers that are not sure."""
        if not self._separators:
            return {}, []
        (source, target), builder = self._separators, self.resources.builder
        written, unsure, ruled = dict[str, str](), list[str](), set[int]()
        if builder.matcher.has_grammar:  # What a grammar reads is written as the grammar says.
            readings = builder.reader.readings(tokens)
            read = {p for m in builder.matches(readings) if m.outputs for p in range(*m.span)}
            ruled = {place for place in places if readings.starts[place] in read}
        for place in (place for place in places if place not in ruled):
            word, reading = tokens[place].word, source.read(tokens[place].word)
            if reading is None:
                unsure += [word] * bool(target.read(word))
            elif target.write(reading) == word:
                continue
            elif self._is_amount(tokens, place, reading):
                written[word] = target.write(reading)
            elif not self._follows_name(tokens, place):
                unsure.append(word)
        return {word: own for word, own in written.items() if word not in unsure}, unsure

    def _follows_name(self, tokens: Tokens, place: int) -> bool:
        """Return whether a name or a sign comes first, as in "Python 3.5" or "§ 2.1"."""
        before = tokens[place - 1].word if place else ""
        is_name = before[:1].isupper() and self.resources.phrases.best(before) in ((), (before,))
        return before in ("§", "#") or (
            is_name and not self.resources.builder.reader.knows(before.lower())
        )

    def _is_amount(self, tokens: Tokens, place: int, reading: Reading) -> bool:
        """Return whether the number is surely an amount, and no version or list of numbers."""
        near = (tokens[n].word if 0 <= n < len(tokens) else " " for n in (place - 1, place + 1))
        before, after = near
        if (
            any(unicodedata.category(word[0]) == "Sc" for word in (before, after))
            or after[0] in "%‰°"
        ):
            return True
        is_label, counts = (is_prose(w) and self.resources.is_noun(w) for w in (before, after))
        if reading.is_grouped:
            is_round = bool(reading.fraction) or reading.whole.endswith("000")
            return is_round or (not is_label and (counts or len(reading.whole) <= 6))
        is_attribute = self._model.source_text.closed_words.is_determiner(
            before
        )  # "the 2.4 kernel"
        return counts and not is_label and not (is_attribute and after.islower())
