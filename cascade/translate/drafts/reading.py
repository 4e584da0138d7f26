"""Reads an engine's answer as a translation of the sentence's tokens, or refuses it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

from cascade.engines.base import UNKNOWN_LETTER
from cascade.learning.aligning import Link, align_pair
from cascade.learning.examples import Example
from cascade.learning.lexicon import TARGET, key_of
from cascade.model.correction import LabelledSpan
from cascade.model.model import negation_of
from cascade.text.closed_words import closed_words, lists_of_words
from cascade.text.markup.conservation import SENTENCE_ENDS, STOPS, guard_of, is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.tokenizer import Kind, kind_of, spaced
from cascade.translate.drafts.masking import MASK, Masked
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence

_WITH_UNKNOWN = re.compile(rf"\w*{UNKNOWN_LETTER}[\w{UNKNOWN_LETTER}]*")
_STAND_IN = re.compile(r"\{mask(\d+)\}")


class DraftReader:
    def __init__(self, resources: Resources) -> None:
        self._resources, self._model = resources, resources.model
        self._settings, self._negation = resources.settings.drafts, negation_of(resources.model)
        self._respelled = lru_cache(1 << 10)(self._respelled_anew)

    def read(self, sentence: Sentence, query: Masked, answer: str) -> Example | None:
        """Return the draft with its word links, or None if it is no translation of the sentence."""
        if len(answer) > self._settings.most_characters_ratio * len(query.text) + 40:
            return None
        words, source = self._tokens(answer), sentence.readings.words
        numbers = [int(mask[1]) for word in words if (mask := _STAND_IN.fullmatch(word))]
        if sorted(numbers) != list(range(1, len(query.spans) + 1)):
            return None
        target, spans = list[str](), []
        for word in words:
            if mask := _STAND_IN.fullmatch(word):
                start, end = query.spans[int(mask[1]) - 1]
                spans.append(LabelledSpan("", start, end, len(target), len(target) + end - start))
                target += source[start:end]
            else:
                target.append(word)
        target = self._with_own_marks(source, target)
        enclosed = _enclosed(source, target)
        if enclosed is None or not self._is_translation(sentence, query, target):
            return None
        lexicon, trained = self._resources.memory.experience.lexicon, self._model.word_links
        keys = list(map(key_of, source)), list(map(key_of, target))
        links = align_pair(*keys, [*enclosed, *spans], lexicon, trained and trained.jumps)
        unknown = self._unknown_places(source)
        links = sorted([*links, *self._links_of_unknown(source, target, links, unknown)])
        if self._loses_a_word(source, target, links, unknown):
            return None
        return Example(source, target, links, (), 0, 0)

    def _unknown_places(self, source: Sequence[str]) -> list[int]:
        """Return the places of the words that the corpus cannot translate."""
        counts = self._model.known_words.counts
        return [i for i, word in enumerate(source) if is_prose(word) and word not in counts]

    def _loses_a_word(
        self, source: Sequence[str], target: Sequence[str], links: list[Link], unknown: list[int]
    ) -> bool:
        """Return whether an unknown word has no link, no copy, and no new word to translate it."""
        has_word = self._resources.phrases.has_word
        new_words = (w for w in target if is_prose(w) and not has_word(w) and w not in source)
        if not unknown or self._model.learned is None or any(new_words):
            return False
        linked, written = {i for i, _ in links}, set(map(key_of, target))
        return any(i not in linked and key_of(source[i]) not in written for i in unknown)

    def _links_of_unknown(
        self, source: Sequence[str], target: Sequence[str], links: list[Link], unknown: list[int]
    ) -> Iterator[Link]:
        """Link each unaligned content word of the draft to the nearest unknown word of the source.

        It would otherwise vanish where the corpus translates the known words round it.
        """
        lexicon = self._resources.memory.experience.lexicon
        # The aligner misses a copied word that has moved far.
        unlinked = set(unknown) - {i for i, _ in links}
        copies = [(i, target.index(source[i])) for i in sorted(unlinked) if source[i] in target]
        yield from copies
        linked = {j for _, j in (*links, *copies)}
        for j, key in enumerate(map(key_of, target if unknown else ())):
            if j not in linked and is_prose(key) and not lexicon.is_function_word(TARGET, key):
                place = j * len(source) / len(target)
                yield min((abs(i - place), i) for i in unknown)[1], j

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
        """Fill in the letters that the engine could not write, from the corpus's likest word."""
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

    def _is_translation(self, sentence: Sentence, query: Masked, target: Sequence[str]) -> bool:
        """Refuse chatter, a stub, a copy, another language, and lost or shuffled content."""
        (_, starts, source), settings = sentence.readings, self._settings
        hidden = Counter(word for span in query.spans for word in source[slice(*span)])
        shown = [[*(Counter(side) - hidden).elements()] for side in (source, target)]
        read, written = ([*filter(is_prose, side)] for side in shown)
        shorter, longer = sorted(map(_size, shown))
        if not shorter or longer > settings.most_length_ratio * shorter + settings.spare_letters:
            return False
        if _sentence_ends(target) > _sentence_ends(source) + sum(w.isdigit() for w in source):
            return False
        copied = {*map(key_of, read)}.issuperset(map(key_of, written))
        if (copied and sum(map(str.islower, read)) > 1) or self._is_foreign(written, read):
            return False
        ordered = [
            w for w, n in zip(source, starts, strict=False) if n in sentence.constraints.ordered
        ]
        rest = iter(target)
        return all(word in rest for word in ordered) and self._keeps_negations(source, target)

    def _keeps_negations(self, source: Sequence[str], target: Sequence[str]) -> bool:
        negation = self._negation
        whole = [w for w in source if negation.source.negates(w)]
        count = sum(word.lower() not in negation.source.partial for word in whole)
        kept = sum(map(negation.target.negates, target))
        return negation.is_faithful(source, target) and not 0 < kept < count

    def _is_foreign(self, written: Sequence[str], read: Sequence[str]) -> bool:
        """Return whether the listed words of another language outnumber those of the target's."""
        ours, known = self._model.target_text.language, self._resources.phrases.has_word
        votes = lists_of_words(word for word in written if word not in read)
        is_strange = 2 * sum(map(known, written)) < len(written)
        has_list = bool(ours) and closed_words((ours,)).has_negations
        return has_list and is_strange and max(votes.values(), default=0) > votes[ours] + 1


def _size(words: Sequence[str]) -> int:
    """Count the letters. One of a script without spaces says as much as three."""
    weights = {Kind.WORD: 1, Kind.UNSPACED: 3}
    return sum(len(word) * weights.get(kind_of(word), 0) for word in words)


def _sentence_ends(words: Sequence[str]) -> int:
    """Count the marks within a text that end a sentence, and do not just follow an abbreviation."""
    ends = pairwise(words[:-1])
    return sum(mark in SENTENCE_ENDS and (mark != "." or len(word) > 3) for word, mark in ends)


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
    for_source, for_target = (
        [{*map(key_of, part)} for part in (side[at[0] : at[-1]], [*side[: at[0]], *side[at[-1] :]])]
        for side, at in ((source, marks), (target, others))
    )
    moved = (
        (for_source[n] - for_source[1 - n]) & for_target[1 - n] - for_target[n] for n in (0, 1)
    )
    return any(is_prose(key) and len(key) > 3 for keys in moved for key in keys)
