"""Says why a draft is no translation of its sentence. Each screen names the fault that it finds."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from cascade.learning.lexicon import NULL, key_of
from cascade.model.model import negation_of
from cascade.text.closed_words import closed_words, lists_of_words
from cascade.text.markup.conservation import SENTENCE_ENDS, is_prose
from cascade.text.tokenizer import Kind, kind_of
from cascade.translate.drafts.masking import Masked
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence

Words = Sequence[str]
_SIGNS, _COLONS, _CLAUSE_ENDS = frozenset("-−+±–"), frozenset(":："), frozenset(",;，；")
_SHORTEST_BASE = 4  # After a shorter one, a prefix such as un- is mostly part of the word.


class Screens:
    def __init__(self, resources: Resources) -> None:
        self._resources, self._model = resources, resources.model
        self._settings, self._negation = resources.settings.drafts, negation_of(resources.model)
        self._closed = self._model.source_text.closed_words, self._model.target_text.closed_words

    def fault(self, sentence: Sentence, query: Masked, target: Words) -> str:
        """Return what is wrong with a draft whose masks are filled in again, or nothing."""
        _, starts, source = sentence.readings
        hidden = Counter(word for span in query.spans for word in source[slice(*span)])
        read, written = ([*(Counter(side) - hidden).elements()] for side in (source, target))
        is_ordered = (start in sentence.constraints.ordered for start in starts)
        ordered = [word for word, is_so in zip(source, is_ordered, strict=False) if is_so]
        faults = {
            "is far too long or too short": self._differs_in_length(read, written),
            "adds a sentence": _adds_sentence(source, target),
            "copies the source": _is_copy(read, written),
            "is in another language": self._is_other_language(read, written),
            "changes the order of placeholders": not _in_order(ordered, target),
            "changes a number": self._changes_number(source, target),
            "changes a negation": self._changes_negation(source, target),
            "gives a word its opposite": any(self._reverses(w, source, target) for w in read),
        }
        return next((name for name, is_found in faults.items() if is_found), "")

    def _differs_in_length(self, read: Words, written: Words) -> bool:
        (shorter, longer), settings = sorted(map(_letters, (read, written))), self._settings
        return not shorter or longer > settings.most_length_ratio * shorter + settings.spare_letters

    def _is_other_language(self, read: Words, written: Words) -> bool:
        """Return whether the listed words of another language outnumber those of the target's."""
        ours, known = self._model.target_text.language, self._resources.phrases.has_word
        written = list(filter(is_prose, written))
        votes = lists_of_words(word for word in written if word not in read)
        is_strange = 2 * sum(map(known, written)) < len(written)
        has_list = bool(ours) and closed_words((ours,)).has_negations
        return has_list and is_strange and max(votes.values(), default=0) > votes[ours] + 1

    def _changes_number(self, source: Words, target: Words) -> bool:
        """Find swapped numbers, a new sign or scale, and another numeral than the corpus's."""
        ours, theirs = ([w for w in side if kind_of(w) is Kind.NUMBER] for side in (source, target))
        if sorted(ours) == sorted(theirs) and ours != theirs:
            return True
        read, written = (
            [word.casefold() for word in side if closed.is_number(word)]
            for side, closed in zip((source, target), self._closed, strict=True)
        )
        for word, following in pairwise(target):
            if word in _SIGNS and following in ours and _SIGNS.isdisjoint(source):
                return True
            if word in ours and following.casefold() in written and not read:
                return True
        usual = (set(self._translations(word)) for word in read)
        numerals = (set(filter(self._closed[1].is_number, own)) for own in usual)
        return bool(written) and any(own and own.isdisjoint(written) for own in numerals)

    def _changes_negation(self, source: Words, target: Words) -> bool:
        """Find a negation that is lost, added, doubled, or moved to another clause."""
        negation = self._negation
        whole = [word for word in source if negation.source.negates(word)]
        count = sum(word.lower() not in negation.source.partial for word in whole)
        kept = list(filter(negation.target.negates, target))
        if 0 < len(kept) < count or any(a == b in kept for a, b in pairwise(target)):
            return True
        clauses = _clauses(source), _clauses(target)
        parts = zip(*clauses, strict=True) if len(clauses[0]) == len(clauses[1]) else ()
        return not all(negation.is_faithful(*each) for each in ((source, target), *parts))

    def _reverses(self, word: str, source: Words, target: Words) -> bool:
        """Return whether a word such as "unpublish" has only the translation of "publish"."""
        key, written = key_of(word), list(map(key_of, target))
        bases = (
            key[len(each) :].lstrip("-")
            for each in self._closed[0].prefixes
            if key.startswith(each)
        )
        for base in (each for each in bases if len(each) >= _SHORTEST_BASE):
            of_base = self._translations(base)[:1]
            due = sum(each == base for each in map(key_of, source))
            is_synonym = set(self._translations(key)) <= set(of_base) and self._translations(key)
            if sum(each in of_base for each in written) > due and not is_synonym:
                # What the corpus adds for the prefix, such as "aufheben", or a negator would do.
                marks = [each for each in self._translations(key) if each not in of_base]
                added = sum(map(self._negation.target.negates, target))
                added -= sum(map(self._negation.source.negates, source))
                if added <= 0 and not any(each in written for each in marks):
                    return True
        return False

    def _translations(self, word: str) -> list[str]:
        """Return the words that the corpus or a correction often links to one, likeliest first."""
        row = self._resources.memory.experience.lexicon.words.targets[key_of(word)]
        least = self._settings.least_link_share * sum(row.values())
        ranked = sorted(row.items(), key=lambda each: -each[1])
        return [each for each, times in ranked if each != NULL and times >= least > 0]


def _letters(words: Words) -> int:
    """Count the letters. One of a script without spaces says as much as three."""
    weights = {Kind.WORD: 1, Kind.UNSPACED: 3}
    return sum(len(word) * weights.get(kind_of(word), 0) for word in words)


def _adds_sentence(source: Words, target: Words) -> bool:
    """Return whether the target has more sentences, or a new colon, as chatter before it would."""
    ends = _sentence_ends(target) - _sentence_ends(source) - sum(map(str.isdigit, source))
    has_colon = [any(word in _COLONS for word in side[:-1]) for side in (source, target)]
    return ends > 0 or has_colon[1] > has_colon[0]


def _sentence_ends(words: Words) -> int:
    """Count the marks within a text that end a sentence, and do not just follow an abbreviation."""
    ends = pairwise(words[:-1])
    return sum(mark in SENTENCE_ENDS and (mark != "." or len(word) > 3) for word, mark in ends)


def _is_copy(read: Words, written: Words) -> bool:
    """A line of names or one word may rightly stay as it is."""
    ours, theirs = ([*filter(is_prose, side)] for side in (read, written))
    return {*map(key_of, ours)} >= {*map(key_of, theirs)} and sum(map(str.islower, ours)) > 1


def _in_order(wanted: Words, words: Words) -> bool:
    rest = iter(words)
    return all(word in rest for word in wanted)


def _clauses(words: Words) -> list[Words]:
    return [list(run) for is_end, run in groupby(words, _CLAUSE_ENDS.__contains__) if not is_end]
