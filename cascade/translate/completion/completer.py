"""Finds the best translations of a sentence that start with a typed text, or half a word of it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial

from rapidfuzz.distance import Levenshtein

from cascade.model.model import WORD_MODEL, spelled, word_surprise
from cascade.search.prefix.completions import complete
from cascade.text.markup import icu
from cascade.text.markup.conservation import is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.spelling import stem_of
from cascade.text.tokenizer import Kind, Tokens, is_markup
from cascade.translate.completion.edit_costs import EditCosts
from cascade.translate.completion.repairs import Repairs, Words
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate, Piece, Result
from cascade.translate.sentences.sentence import Sentence

_SWAP = str.maketrans(",.", ".,")  # A number may be typed with either separator.


class Completer:
    """Searches after a prefix. `finished` applies the transforms to the words that follow it."""

    def __init__(
        self, resources: Resources, finished: Callable[[Sentence, Words, Words], Words]
    ) -> None:
        self._resources, self._model, self._finished = resources, resources.model, finished
        self._settings, self._surprise = resources.settings.completion, word_surprise(self._model)
        self._costs, self._forms = EditCosts(self._surprise, self._settings), resources.term_forms

    def completions(self, sentence: Sentence, translation: str) -> Result:
        """List completions of the sentence's prefix. `translation` is the best one without it."""
        text, source = self._model.target_text, sentence.segment.tokens
        scanned, plain = text.scan(translation), text.tokenize(translation)
        prefix = _with_whole_markup(sentence.segment.prefix, scanned)
        closers = _missing_syntax(prefix, scanned)
        typed = text.tokenize(prefix + "".join(closers))[: -len(closers) or None]
        if not typed:
            return [_candidate(sentence, prefix + translation.lstrip(), plain)]
        repairs = Repairs(plain, self._settings)
        if max(len(typed), len(source)) > self._settings.longest_sentence:
            rest = repairs.repaired(typed, _after(typed, plain))
            return [self._spelled(sentence, prefix, typed, rest)]
        rests_after = partial(self._rests, sentence, repairs, len(plain))
        is_open = not prefix[-1].isspace()
        if is_open and not is_markup(typed[-1]) and (half := self._half_word(prefix, source)):
            rests = rests_after(typed[:-1])
            if going_on := [
                self._spelled(sentence, prefix + ending, [*typed[:-1], rest[0]], rest[1:])
                for rest in rests
                if rest and (ending := _ending(half, rest[0])) is not None
            ]:
                return going_on
            word = self._word_for(half, [word for rest in rests for word in rest], sentence)
            prefix, typed = prefix + (_ending(half, word) or ""), [*typed[:-1], word]
        found = [self._spelled(sentence, prefix, typed, rest) for rest in rests_after(typed)]
        return sorted(found, key=lambda each: not _may_follow(prefix, each.text[len(prefix) :]))

    def _rests(
        self, sentence: Sentence, repairs: Repairs, length: int, typed: Words
    ) -> list[Words]:
        """Search for what may follow the typed words. The plain translation has `length` words."""
        ratio, count = length / max(sentence.readings.starts[-1], 1), self._settings.candidates
        unrelated = self._unrelated(typed, sentence)

        def searched(moved: Collection[int]) -> list[list[str]]:
            prefix = partial(self._costs.prefix, typed, moved, sentence.protected_words, unrelated)
            read = partial(complete, prefix_for=prefix, ratio=ratio, count=count)
            return self._resources.decoder.run(sentence.task, read)

        rests = searched(())
        if moved := {place for place, _ in repairs.repeated(typed, rests[0])}:
            rests = searched(moved)
        goes_on, done = sentence.segment.prefix[-1].isspace(), partial(self._finished, sentence)
        return [repairs.repaired(typed, done(rest, typed), unrelated, goes_on) for rest in rests]

    def _unrelated(self, typed: Words, sentence: Sentence) -> set[str]:
        """Return the typed words that the corpus has often, but never for a word of the source."""
        stems = {stem_of(word, self._settings.stem) for word in sentence.readings.words}
        # The word that is being typed stands where a translation is due, so it may well be one.
        done = (word for word in typed if not sentence.segment.prefix.endswith(word))
        linked = ((word, self._forms.linked_sources.get(word, Counter())) for word in done)
        return {
            word
            for word, sources in linked
            if sources.total() >= self._settings.least_unrelated_count
            and stems.isdisjoint(stem_of(each, self._settings.stem) for each in sources)
        }

    def _half_word(self, prefix: str, source: Tokens) -> str:
        """Return the last token of the prefix, if more of that token may be to come."""
        last = self._model.target_text.scan(prefix)[-1]
        is_hyphen = last.word == "-" and not last.gap  # It starts no option, as in "E-Mail-".
        goes_on = not is_hyphen and any(_ending(last.word, token.word) for token in source)
        is_word = is_prose(last.word) and last.kind is not Kind.UNSPACED
        return last.word if goes_on or is_word else ""

    def _word_for(self, half: str, near: Words, sentence: Sentence) -> str:
        """Finish half a word as one that is `near`, offered or in the source, or else common."""
        offered = (w for each in sentence.offers for w in each.target if isinstance(w, str))
        for word in (*near, *offered, *(token.word for token in sentence.segment.tokens)):
            if _ending(half, word) is not None and is_prose(word) == is_prose(half):
                return word
        key, words = half.lower(), self._vocabulary
        known = words[bisect_left(words, (key,)) : bisect_left(words, (key + "\U0010ffff",))]
        fitting = [word for _, word in known if _ending(half, word) is not None and is_prose(word)]
        return half if half in fitting else min(fitting, key=self._surprise, default=half)

    @cached_property
    def _vocabulary(self) -> list[tuple[str, str]]:
        ngrams = self._model.language_models.get(WORD_MODEL)
        return sorted((word.lower(), word) for word in (ngrams.vocabulary.words if ngrams else ()))

    def _spelled(self, sentence: Sentence, prefix: str, typed: Words, rest: Words) -> Candidate:
        """Write the rest after the prefix, which stays as typed, however we would spell it."""
        source = sentence.segment.tokens
        letters = len("".join(spelled(self._model, typed, source).split()))
        whole = spelled(self._model, [*typed, *rest], source)
        ends = [place + 1 for place, letter in enumerate(whole) if not letter.isspace()]
        more = whole[ends[min(letters, len(ends)) - 1] :] if letters and ends else whole
        text = prefix + (more.lstrip() if prefix[-1].isspace() else more)
        return _candidate(sentence, text, [*typed, *rest])


def _candidate(sentence: Sentence, text: str, words: Words) -> Candidate:
    return Candidate(text, (Piece(sentence.segment, text, sentence, words),))


def _may_follow(prefix: str, rest: str) -> bool:
    """After a space comes no mark that clings to a word, and after a word's hyphen more letters."""
    if prefix.endswith("-") and prefix[-2:-1].isalpha():
        return rest[:1].isalnum() or rest[:1].isspace()
    return not (prefix[-1].isspace() and rest[:1] in ".,;:!?")


def _with_whole_markup(prefix: str, plain: Tokens) -> str:
    """Finish the placeholder, tag or number of the plain translation in which the prefix ends."""
    seen, due = Counter[str](), []
    for token in (token for token in plain if token.is_markup or token.kind is Kind.NUMBER):
        mark = token.written
        spellings = [*dict.fromkeys([mark, mark if token.is_markup else mark.translate(_SWAP)])]
        seen.update(spellings)
        if sum(map(prefix.count, spellings)) < seen[mark]:
            due += spellings
    # The marks that are typed in full must not be taken for the beginning of another.
    ends = (prefix.rfind(mark) + len(mark) for mark in seen if mark in prefix)
    rest = prefix[max(ends, default=0) :]
    halves = (
        (length, mark)
        for mark in due
        for length in range(1, min(len(mark), len(rest) + 1))
        if rest.endswith(mark[:length])
        if not mark[:length].isalpha()
        if not (mark[0] in ".:-/0123456789" and rest[:-length][-1:].isalnum())
    )
    # Of two marks that begin alike, one that stands within an untyped tag is not due yet.
    unopened = (e for e in find_enclosures(plain) if plain[e[0]].written not in prefix)
    later = {token.written for e in unopened for token in plain[e[0] + 1 : e[-1] + 1]}
    length, mark = max(halves, key=lambda half: (half[0], half[1] not in later), default=(0, ""))
    return prefix + mark[length:]


def _missing_syntax(prefix: str, plain: Tokens) -> list[str]:
    """Return the marks that close an ICU message. Without them, its start is not recognised."""
    marks, start = [token.written for token in plain if token.kind is Kind.SYNTAX], 0
    for number, mark in enumerate(marks):
        if (place := prefix.find(mark, start)) < 0:
            return marks[number:] if number and icu.marks(prefix + "".join(marks[number:])) else []
        start = place + len(mark)
    return []


def _ending(half: str, word: str) -> str | None:
    """Return what a word adds to its typed half, whose capital may only start a sentence."""
    start = word[: len(half)]
    is_same = start == half or start[:1].upper() + start[1:] == half
    return word[len(half) :] if is_same else None


def _after(typed: Sequence[str], plain: Sequence[str]) -> Sequence[str]:
    """Return the plain words after the beginning that is nearest to the typed words."""
    ends = range(min(len(plain), len(typed) // 2), min(len(plain), 2 * len(typed)) + 1)
    near = sorted(ends, key=lambda end: abs(end - len(typed)))[:200]
    return plain[min(near, key=lambda end: Levenshtein.distance(typed, plain[:end])) :]
