"""Reads an engine's answer as a translation of the sentence's tokens, or refuses it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from cascade.engines.base import UNKNOWN_LETTER
from cascade.learning.aligning import Link, align_pair
from cascade.learning.examples import Example
from cascade.learning.lexicon import TARGET, key_of
from cascade.model.correction import LabelledSpan
from cascade.text.markup.conservation import SENTENCE_ENDS, STOPS, guard_of, is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.tokenizer import Kind, kind_of, spaced
from cascade.translate.drafts.masking import MASK, Masked
from cascade.translate.drafts.screening import Screens
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence

_WITH_UNKNOWN = re.compile(rf"\w*{UNKNOWN_LETTER}[\w{UNKNOWN_LETTER}]*")
_STAND_IN = re.compile(r"\{mask(\d+)\}")


class DraftReader:
    def __init__(self, resources: Resources) -> None:
        self._resources, self._model = resources, resources.model
        self._settings, self._screens = resources.settings.drafts, Screens(resources)
        self._respelled = lru_cache(1 << 10)(self._respelled_anew)

    def read(self, sentence: Sentence, query: Masked, answer: str) -> Example | str:
        """Return the draft with its word links, or else say why it is no translation."""
        if len(answer) > self._settings.most_characters_ratio * len(query.text) + 40:
            return "is far too long"
        words, source = self._tokens(answer), sentence.readings.words
        if not words:
            return "is empty, or has a letter that cannot be read"
        numbers = [int(mask[1]) for word in words if (mask := _STAND_IN.fullmatch(word))]
        if sorted(numbers) != list(range(1, len(query.spans) + 1)):
            return "loses or repeats a placeholder"
        target, spans = list[str](), []
        for word in words:
            if mask := _STAND_IN.fullmatch(word):
                start, end = query.spans[int(mask[1]) - 1]
                spans.append(LabelledSpan("", start, end, len(target), len(target) + end - start))
                target += source[start:end]
            else:
                target.append(word)
        target = self._with_own_marks(source, target)
        if fault := self._screens.fault(sentence, query, target):
            return fault
        if (enclosed := _enclosed(source, target)) is None:
            return "changes a bracket, or moves a word across one"
        lexicon, trained = self._resources.memory.experience.lexicon, self._model.word_links
        keys = list(map(key_of, source)), list(map(key_of, target))
        unknown = self._unknown_places(source)
        # The aligner would miss a copied word that has moved far.
        once = (i for i in unknown if source.count(source[i]) == target.count(source[i]) == 1)
        copies = ((i, target.index(source[i])) for i in once)
        spans += (LabelledSpan("", i, i + 1, j, j + 1) for i, j in copies)
        links = align_pair(*keys, [*enclosed, *spans], lexicon, trained and trained.jumps)
        links = sorted([*links, *self._further_links(source, target, links, unknown)])
        if self._loses_a_word(source, target, unknown):
            return "leaves out an unknown word"
        return Example(source, target, links, (), 0, 0)

    def _unknown_places(self, source: Sequence[str]) -> list[int]:
        """Return the places of the words that the corpus cannot translate."""
        counts = self._model.known_words.counts
        return [i for i, word in enumerate(source) if is_prose(word) and word not in counts]

    def _loses_a_word(
        self, source: Sequence[str], target: Sequence[str], unknown: list[int]
    ) -> bool:
        """Return whether an unknown word has no copy, and the other words account for the draft."""
        lexicon, (read, written) = (
            self._resources.memory.experience.lexicon,
            (set(map(key_of, side)) for side in (source, target)),
        )
        lost = {k for k in (key_of(source[i]) for i in unknown) if not any(k in w for w in written)}
        spare = (
            key
            for key in written - read
            if is_prose(key) and not lexicon.is_function_word(TARGET, key)
            if not any(lexicon.words.of(word, key) for word in read - lost)
        )
        return bool(lost) and self._model.learned is not None and not any(spare)

    def _further_links(
        self, source: Sequence[str], target: Sequence[str], links: list[Link], unknown: list[int]
    ) -> Iterator[Link]:
        """Link each unaligned content word of the draft to the nearest unknown word of the source.

        Without one, it goes with the nearest word before it. It would otherwise vanish where the
        corpus translates the words round it.
        """
        lexicon = self._resources.memory.experience.lexicon
        linked, unknown = {j for _, j in links}, [i for i in unknown if source[i] not in target]
        for j, key in enumerate(map(key_of, target)):
            if j in linked or not is_prose(key) or lexicon.is_function_word(TARGET, key):
                continue
            if unknown:
                yield min((abs(i - j * len(source) / len(target)), i) for i in unknown)[1], j
            elif before := [(other, i) for i, other in links if other < j and is_prose(source[i])]:
                yield max(before)[1], j

    def _tokens(self, answer: str) -> list[str]:
        text = unicodedata.normalize("NFC", " ".join(answer.split()))
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
            return []
        text = _WITH_UNKNOWN.sub(lambda word: self._respelled(word[0]), text)
        if UNKNOWN_LETTER in text:
            return []
        gap = " " * self._model.target_text.verbatim_text
        return self._model.target_text.tokenize(MASK.sub(rf"{gap}{{mask\1}}{gap}", text))

    def _respelled_anew(self, word: str) -> str:
        """Fill in the letters that the engine could not write, from the corpus's nearest word."""
        for length in range(len(word), word.rindex(UNKNOWN_LETTER) + 3, -1):
            start = re.escape(word[:length]).replace(UNKNOWN_LETTER, r"[^\0-\x7f]")
            if found := re.search(f"(?m)^{start}", self._vocabulary):
                return found[0] + word[length:]
        return word

    @cached_property
    def _vocabulary(self) -> str:
        return "\n".join(word for word in self._model.symbols.words if not word.isascii())

    def _with_own_marks(self, source: Sequence[str], target: list[str]) -> list[str]:
        """Write the numbers as the source does, and end with a full stop just where it does."""
        numbers = {guard_of(word): word for word in source if kind_of(word) is Kind.NUMBER}
        target = [
            numbers.get(guard_of(word), word)
            if kind_of(word) is Kind.NUMBER and word not in source
            else word
            for word in target
        ]
        if target and self._model.conservation.keeps_stops:
            if target[-1] in STOPS and source[-1] not in SENTENCE_ENDS:
                return target[:-1]
            if source[-1] in STOPS and target[-1] not in SENTENCE_ENDS:
                return [*target, *(self._resources.phrases.best(source[-1]) or source[-1:])]
        return target


def _enclosed(source: Sequence[str], target: Sequence[str]) -> list[LabelledSpan] | None:
    """Pair the brackets, quotes and tags of both sides, outer ones first, or else return None."""
    spans, unpaired = [], find_enclosures(spaced(target))
    for marks in find_enclosures(spaced(source)):
        same = [each for each in unpaired if target[each[0]] == source[marks[0]]]
        quotes = [each for each in unpaired if target[each[0]] not in source]
        other = next((each for each in same or quotes if len(each) == len(marks)), None)
        if other is None:
            return None
        if _has_strayed(source, marks, target, other):
            return None
        unpaired = [each for each in unpaired if each != other]
        spans.append(LabelledSpan("", marks[0], marks[-1] + 1, other[0], other[-1] + 1))
        spans += (LabelledSpan("", i, i + 1, j, j + 1) for i, j in zip(marks, other, strict=True))
    return spans


def _has_strayed(
    source: Sequence[str], marks: Sequence[int], target: Sequence[str], others: Sequence[int]
) -> bool:
    """Return whether a word that the draft copies has changed sides of a pair of marks."""

    def parts(words: Sequence[str], at: Sequence[int]) -> tuple[set[str], set[str]]:
        inside, outside = words[at[0] : at[-1]], [*words[: at[0]], *words[at[-1] :]]
        return set(map(key_of, inside)), set(map(key_of, outside))

    (was_in, was_out), (is_in, is_out) = parts(source, marks), parts(target, others)
    moved = (was_in - was_out) & (is_out - is_in) | (was_out - was_in) & (is_in - is_out)
    return any(is_prose(key) and len(key) > 3 for key in moved)
