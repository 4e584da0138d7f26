"""The best translation that starts with what a person has typed, a half word included."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, partial

from rapidfuzz.distance import Levenshtein

from cascade.model.model import WORD_MODEL, Model, spelled, word_surprise
from cascade.search.decoder import Decoder
from cascade.search.prefix.completions import complete
from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import Kind, as_token, kind_of
from cascade.translate.moved_words import mended, repeated
from cascade.translate.plan.parts import Sentence
from cascade.translate.plan.planner import Planner
from cascade.translate.typed_words import EditCosts

LONGEST = 150  # words on either side; beyond, the plain translation is cut where the prefix ends
LISTED = 24


class Completer:
    def __init__(self, model: Model, decoder: Decoder) -> None:
        self._model, self._decoder = model, decoder
        self._surprise = word_surprise(model)
        self._costs = EditCosts(self._surprise)

    def completed(self, planner: Planner, source: str, translation: str, prefix: str) -> str:
        """`translation` is the best one without a prefix."""
        if translation.startswith(prefix):
            return translation
        text, sentence = self._model.target_text, planner.sentence(source)
        typed, plain = text.tokenize(prefix), text.tokenize(translation)
        if not typed:
            return prefix + translation.lstrip()
        if max(len(typed), len(sentence.scanned)) > LONGEST:
            return next(self._texts(prefix, typed, sentence, [_after(typed, plain)]))
        ways = partial(self._ways, planner, sentence, plain)
        is_open = not prefix[-1].isspace()
        if is_open and (half := self._half_word(prefix, typed, sentence)):
            rests = ways(typed[:-1])
            for rest in rests:
                if rest and (ending := _ending(half, rest[0])) is not None:
                    whole = [*typed[:-1], rest[0]]
                    return next(self._texts(prefix + ending, whole, sentence, [rest[1:]]))
            word = self._word_for(half, [word for rest in rests for word in rest], sentence)
            prefix, typed = prefix + (_ending(half, word) or ""), [*typed[:-1], word]
        texts = list(self._texts(prefix, typed, sentence, ways(typed)))
        # After a space comes a word, and no mark that clings to the one before.
        fitting = (each for each in texts if is_open or each[len(prefix) :][:1] not in ".,;:!?")
        return next(fitting, texts[0])

    def _ways(
        self, planner: Planner, sentence: Sentence, plain: Sequence[str], typed: Sequence[str]
    ) -> list[Sequence[str]]:
        """What may follow the typed words. Those that lose the fewest values come first."""
        ratio = len(plain) / max(sentence.readings.starts[-1], 1)

        def searched(moved: Collection[int]) -> list[list[str]]:
            prefix = partial(self._costs.prefix, typed, moved)
            return self._decoder.run(
                sentence.task, lambda own: complete(own, prefix, ratio, LISTED)
            )

        rests = searched(())
        if moved := {place for place, _ in repeated(typed, rests[0], plain)}:
            rests = searched(moved)
        if sentence.values.found:
            rests.sort(key=lambda rest: len(planner.keeper.lost(sentence.values, [*typed, *rest])))
        rests = [list(planner.writer.finished(sentence, rest)) for rest in rests]
        return [mended(typed, rest, plain) for rest in rests]

    def _half_word(self, prefix: str, typed: Sequence[str], sentence: Sentence) -> str:
        """The last token, if more of it may be to come."""
        last = as_token(self._model.target_text.scan(prefix)[-1][1])
        goes_on = any(_ending(last, as_token(word)) for _, word in sentence.scanned)
        return last if goes_on or (is_prose(last) and kind_of(last) is not Kind.UNSPACED) else ""

    def _word_for(self, half: str, near: Sequence[str], sentence: Sentence) -> str:
        """One that comes later in the translations, or else the commonest that begins so."""
        offered = (w for each in sentence.offers for w in each.target if isinstance(w, str))
        for word in (*near, *offered, *(as_token(word) for _, word in sentence.scanned)):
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

    def _texts(
        self, prefix: str, typed: Sequence[str], sentence: Sentence, rests: Sequence[Sequence[str]]
    ) -> Iterator[str]:
        """The prefix stays letter for letter, however the model would have spelled its words."""
        letters = len("".join(spelled(self._model, typed, sentence.scanned).split()))
        for rest in rests:
            whole = spelled(self._model, [*typed, *rest], sentence.scanned)
            ends = [place + 1 for place, letter in enumerate(whole) if not letter.isspace()]
            more = whole[ends[min(letters, len(ends)) - 1] :] if letters and ends else whole
            yield prefix + (more.lstrip() if prefix[-1].isspace() else more)


def _ending(half: str, word: str) -> str | None:
    """What the word adds. A typed capital may be due to the start of a sentence."""
    start = word[: len(half)]
    is_same = start == half or start[:1].upper() + start[1:] == half
    return word[len(half) :] if is_same else None


def _after(typed: Sequence[str], plain: Sequence[str]) -> Sequence[str]:
    """The words after the beginning that is nearest to the typed ones by edit distance."""
    ends = range(min(len(plain), len(typed) // 2), min(len(plain), 2 * len(typed)) + 1)
    near = sorted(ends, key=lambda end: abs(end - len(typed)))[:200]
    return plain[min(near, key=lambda end: Levenshtein.distance(typed, plain[:end])) :]
