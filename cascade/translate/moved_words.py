"""Mends a completion whose prefix has its words in an order that the graph lacks.

Edits keep the order. So they take a moved phrase for other words, and it comes again; or they skip
all that it has passed. The plain translation shows which words are due, and how often.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from cascade.text.markup.conservation import SENTENCE_ENDS, is_prose
from cascade.text.spelling import folded
from cascade.text.tokenizer import Kind, kind_of

SHORTEST, STEM = 4, 5  # letters of a word with a sense of its own
NEW_WORD = 2  # so many words of the plain translation may a new one stand for

Words = Sequence[str]


def _has_sense(key: str) -> bool:
    return is_prose(key) and len(key) >= (2 if kind_of(key) is Kind.UNSPACED else SHORTEST)


def _keys(words: Words) -> list[str]:
    return list(map(folded, words))


def repeated(typed: Words, rest: Words, plain: Words) -> list[tuple[int, int]]:
    """The positions in `typed` and in `rest` of the phrases that would come once too often."""
    ours, theirs, due = _keys(typed), _keys(rest), Counter(_keys(plain))
    counts, pairs = Counter(ours + theirs), dict[int, int]()
    for j, key in enumerate(theirs):
        if j in pairs or key not in ours or not _has_sense(key) or not 0 < due[key] < counts[key]:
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


def mended(typed: Words, rest: Words, plain: Words) -> list[str]:
    """Without what it repeats, and with what was skipped at the end of its sentence."""
    again = {j for _, j in repeated(typed, rest, plain)}
    rest = [word for j, word in enumerate(rest) if j not in again]
    if not rest:
        return rest
    end = next((j for j, word in enumerate(rest) if word in SENTENCE_ENDS), len(rest))
    return [*rest[:end], *_skipped(typed, rest, plain), *rest[end:]]


def _skipped(typed: Words, rest: Words, plain: Words) -> list[str]:
    whole, due = _keys([*typed, *rest]), _keys(plain)

    def is_in(key: str, others: Words) -> bool:
        return key in others or (_has_sense(key) and any(key[:STEM] in each for each in others))

    new = sum(
        1 if _has_sense(key) else 0.25 for key in whole if is_prose(key) and not is_in(key, due)
    )
    runs = groupby(
        zip(plain, due, strict=True), lambda w: is_prose(w[0]) and not is_in(w[1], whole)
    )
    lacking = [[word for word, _ in run] for is_lacking, run in runs if is_lacking]
    lost = [word for run in lacking if any(map(_has_sense, run)) for word in run]
    return lost if sum(map(_has_sense, lost)) > NEW_WORD * new else []
