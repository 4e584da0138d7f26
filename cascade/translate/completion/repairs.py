"""Repairs a completion whose prefix has its words in an order that the graph lacks.

Edits keep the order of the words. So they may take a moved phrase for other words, and it comes
again; or they may skip all that it has passed. The plain translation shows which words are due.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby

from cascade.settings.translating import CompletionSettings
from cascade.text.markup.conservation import SENTENCE_ENDS, is_prose
from cascade.text.markup.enclosures import may_enclose
from cascade.text.spelling import folded
from cascade.text.tokenizer import Kind, is_markup, kind_of

Words = Sequence[str]


class Repairs:
    """Compares the typed words and a proposed rest with the `plain` translation's words."""

    def __init__(self, plain: Words, settings: CompletionSettings) -> None:
        self._plain, self._due, self._settings = plain, _keys(plain), settings

    def repeated(self, typed: Words, rest: Words) -> list[tuple[int, int]]:
        """Return the places in `typed` and in `rest` of the phrases that come once too often."""
        ours, theirs, due = _keys(typed), _keys(rest), Counter(self._due)
        counts, pairs = Counter(ours + theirs), dict[int, int]()
        for j, key in enumerate(theirs):
            is_too_often = key in ours and 0 < due[key] < counts[key]
            if j in pairs or not (is_too_often and self._is_content(key)):
                continue
            i = len(ours) - 1 - ours[::-1].index(key)
            for step in -1, 1:
                a, b = (i, j) if step < 0 else (i + 1, j + 1)
                while 0 <= a < len(ours) and 0 <= b < len(theirs) and ours[a] == theirs[b]:
                    if not is_prose(ours[a]) or b in pairs:
                        break
                    pairs[b], counts[ours[a]] = a, counts[ours[a]] - 1
                    a, b = a + step, b + step
        return [(i, j) for j, i in pairs.items()]

    def repaired(
        self, typed: Words, rest: Words, unrelated: Collection[str] = (), goes_on: bool = False
    ) -> list[str]:
        """Drop what the rest repeats, and add what was skipped before its sentence ends.

        An `unrelated` typed word stands for no skipped one. An empty rest stays empty, unless the
        typist has shown by a space that the text `goes_on`.
        """
        again = {j for _, j in self.repeated(typed, rest)}
        rest = [word for j, word in enumerate(rest) if j not in again]
        related = [word for word in typed if word not in unrelated]
        skipped = self._skipped(related, rest) if rest or goes_on else []
        for word in skipped:
            # It goes before the next mark of the plain translation, to stay on its side of that.
            places = range(self._plain.index(word), len(self._plain))
            mark = next((n for n in places if may_enclose(self._plain[n])), None)
            passed = [] if mark is None else self._plain[: mark + 1]
            marks = SENTENCE_ENDS.union(m for m in passed[-1:] if passed.count(m) > typed.count(m))
            rest.insert(next((j for j, each in enumerate(rest) if each in marks), len(rest)), word)
        return self._with_due_markup(typed, rest)

    def _skipped(self, typed: Words, rest: Words) -> list[str]:
        """Return the missing phrases, unless the new typed words may stand for them."""
        whole, stem = _keys([*typed, *rest]), self._settings.shared_beginning

        def is_in(key: str, others: Words) -> bool:
            return key in others or (self._is_content(key) and any(key[:stem] in o for o in others))

        new = [key for key in whole if is_prose(key) and not is_in(key, self._due)]
        explained = sum(1 if self._is_content(key) else 0.25 for key in new)
        words = zip(self._plain, self._due, strict=True)
        runs = groupby(words, lambda word: is_prose(word[0]) and not is_in(word[1], whole))
        lacking = [[word for word, _ in run] for is_lacking, run in runs if is_lacking]
        lost = [word for run in lacking if any(map(self._is_content, run)) for word in run]
        allowed = self._settings.words_for_new_word * explained
        return lost if sum(map(self._is_content, lost)) > allowed else []

    def _with_due_markup(self, typed: Words, rest: Words) -> list[str]:
        """Make the whole text hold each placeholder and tag as often as the plain translation."""
        due = Counter(filter(is_markup, self._plain))
        owed, kept = due - Counter(typed), []
        for word in rest:
            if word not in due or owed[word] > 0:
                kept.append(word)
                owed[word] -= 1
        missing = []
        for word in reversed(self._plain):
            if word in due and owed[word] > 0:
                missing.append(word)
                owed[word] -= 1
        return [*reversed(missing), *kept]

    def _is_content(self, key: str) -> bool:
        """Return whether a word is long enough to have a meaning of its own."""
        shortest = 2 if kind_of(key) is Kind.UNSPACED else self._settings.stem
        return is_prose(key) and len(key) >= shortest


def _keys(words: Words) -> list[str]:
    return list(map(folded, words))
