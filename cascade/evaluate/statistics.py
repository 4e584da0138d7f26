"""What BLEU and the word error rate need to know of a sentence, counted over word ids.

`sentence_statistics` gives one row for each candidate translation. Rows add up over a corpus, and
`bleu` turns their sum into the score.
"""

import numpy as np

from cascade.support.arrays import Ints, Longs
from cascade.support.compiled import compiled, inline
from cascade.text.vocabulary import Sentences

ORDER = 4
# The columns of a row: matched n-grams of each order, all n-grams of each order, word errors.
MATCHED, TOTAL, ERRORS, COLUMNS = 0, ORDER, 2 * ORDER, 2 * ORDER + 1
LENGTH = TOTAL


def sentence_statistics(candidates: Sentences, reference: Ints) -> Ints:
    """One row for each candidate translation of the sentence that `reference` translates."""
    rows = np.zeros((candidates.size, COLUMNS), np.int32)
    scratch = np.empty(max(len(reference) + 1, ORDER), np.int32)
    _fill_rows(candidates, reference, scratch, rows)
    return rows


def bleu(sums: Longs, reference_length: int) -> float:
    """Corpus BLEU from 0 to 100. An order without a match is smoothed as sacrebleu does it."""
    matched, total = sums[MATCHED : MATCHED + ORDER], sums[TOTAL : TOTAL + ORDER]
    if not matched.any() or not total.all():
        return 0.0
    smoothed = np.where(matched > 0, matched, 0.5 ** np.cumsum(matched == 0))
    brevity = min(0.0, 1 - reference_length / sums[LENGTH])
    return float(100 * np.exp(np.log(smoothed / total).mean() + brevity))


@inline
def _edit_distance(words: Ints, reference: Ints, row: Ints) -> int:
    """Levenshtein distance, one row of the table at a time.

    Not rapidfuzz: on 100-best lists of ids it takes 2 to 4 times as long, conversion included.
    """
    for j in range(len(reference) + 1):
        row[j] = j
    for i in range(len(words)):
        diagonal = row[0]
        row[0] = i + 1
        for j in range(len(reference)):
            substituted = diagonal + (words[i] != reference[j])
            diagonal = row[j + 1]
            row[j + 1] = min(substituted, min(diagonal, row[j]) + 1)
    return int(row[len(reference)])


@inline
def _count_occurrences(
    words: Ints, start: int, text: Ints, stop: int, step: int, counts: Ints
) -> None:
    """Add `step` to `counts[n]` for each copy of `words[start:][:n + 1]` before `stop`."""
    for position in range(stop):
        for n in range(min(ORDER, len(words) - start, len(text) - position)):
            if words[start + n] != text[position + n]:
                break
            counts[n] += step


@compiled
def _fill_rows(candidates: Sentences, reference: Ints, scratch: Ints, rows: Ints) -> None:
    """Each candidate's clipped n-gram matches, n-gram totals and word errors."""
    for number in range(len(rows)):
        words = candidates.words[candidates.offsets[number] : candidates.offsets[number + 1]]
        rows[number, ERRORS] = _edit_distance(words, reference, scratch)
        for start in range(len(words)):
            # An n-gram matches if the reference has more copies than the candidate has used up.
            for n in range(ORDER):
                scratch[n] = 0
            _count_occurrences(words, start, reference, len(reference), 1, scratch)
            _count_occurrences(words, start, words, start, -1, scratch)
            for n in range(min(ORDER, len(words) - start)):
                rows[number, MATCHED + n] += scratch[n] > 0
                rows[number, TOTAL + n] += 1
