"""Words that tie two documents together: look-alikes at first, then learned translations."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import regex

from cascade.align.sentences.bead_costs import MOST_WORDS, Document, Lexicon
from cascade.align.words.cells import number_cells
from cascade.align.words.joint import train_aligner
from cascade.support.arrays import Doubles, Longs, offsets_of, ranges_of
from cascade.text.spelling import stem_of
from cascade.text.vocabulary import Sentences, Vocabulary

# In scripts without spaces, each character stands for a word.
_TOKEN = regex.compile(
    r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]"
    r"|\d+|[[\p{L}\p{M}]--[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]]+|[?!:;(%«\"]",
    regex.V1,
)
STEM_LENGTH = 5
MOST_ANCHOR_SENTENCES = 3
MOST_TRAINING_WORDS, LONGEST_TRAINING_SIDE = 400_000, 100
GIVEN_RELIABILITY = 0.5

WordPairs = set[tuple[int, int]]


@dataclass(frozen=True)
class Documents:
    """Both documents as stems, in one vocabulary."""

    vocabulary: Vocabulary
    source: Sentences
    target: Sentences

    @staticmethod
    def of(source: Sequence[str], target: Sequence[str]) -> "Documents":
        words, stems = Vocabulary(), Vocabulary()
        sides = [words.encode(map(_TOKEN.findall, side)) for side in (source, target)]
        stem = np.array([stems.add(stem_of(word, STEM_LENGTH)) for word in words.words], np.int32)
        return Documents(stems, *(Sentences(stem[side.words], side.offsets) for side in sides))

    def look_alikes(self) -> WordPairs:
        """Numbers, names and cognates. A short word is too often the same only by chance."""
        shared = np.intersect1d(self.source.words, self.target.words).tolist()
        words = self.vocabulary.words
        return {
            (n, n)
            for n in shared
            if len(words[n]) > 3 or not words[n].isalpha() or not words[n].isascii()
        }

    def given(self, dictionary: Iterable[tuple[str, str]]) -> WordPairs:
        """An entry of several words is known by its longest."""
        pairs = set()
        for entry in dictionary:
            longest = (max(_TOKEN.findall(side), key=len, default="") for side in entry)
            source, target = (self.vocabulary.ids.get(stem_of(w, STEM_LENGTH)) for w in longest)
            if source is not None and target is not None:
                pairs.add((source, target))
        return pairs


def _occurrences(side: Sentences) -> tuple[Longs, Longs]:
    """Each word with each sentence that has it, sorted by word."""
    sentences = np.repeat(np.arange(side.size), np.diff(side.offsets))
    keys = np.unique(side.words.astype(np.int64) << 32 | sentences)
    return keys >> 32, keys & 0xFFFFFFFF


def anchors(documents: Documents, pairs: WordPairs) -> Longs:
    """The longest rising chain of sentence pairs that share a word equally rare on both sides."""
    size = len(documents.vocabulary)
    source_words, rows = _occurrences(documents.source)
    target_words, columns = _occurrences(documents.target)
    counts = [np.bincount(words, minlength=size) for words in (source_words, target_words)]
    first, second = (offsets_of(own).tolist() for own in counts)
    in_source, in_target = (own.tolist() for own in counts)
    points = {
        (int(rows[first[word] + n]), int(columns[second[other] + n]))
        for word, other in pairs
        if in_source[word] == in_target[other] <= MOST_ANCHOR_SENTENCES
        for n in range(in_source[word])
    }
    ordered = sorted(points, key=lambda point: (point[0], -point[1]))
    ends: list[int] = []
    length_at = []
    for _, column in ordered:
        length_at.append(bisect_left(ends, column))
        ends[length_at[-1] : length_at[-1] + 1] = [column]
    chain: list[tuple[int, int]] = []
    for point, length in zip(reversed(ordered), reversed(length_at), strict=True):
        if length == len(ends) - 1 - len(chain):
            chain.append(point)
    return np.array(chain[::-1], np.int64).reshape(-1, 2)


def _joined(side: Sentences, starts: Longs, ends: Longs) -> Sentences:
    first, lengths = side.offsets[starts], side.offsets[ends] - side.offsets[starts]
    return Sentences(side.words[ranges_of(first, lengths)], offsets_of(lengths))


def learn_pairs(
    documents: Documents, starts: Longs, ends: Longs, jobs: int | None
) -> tuple[WordPairs, Doubles]:
    """From beads that are trusted: the pairs of words linked more than once, and for each side
    and word how reliably such a link is there."""
    sides = documents.source, documents.target
    sizes = (side.offsets[ends[:, n]] - side.offsets[starts[:, n]] for n, side in enumerate(sides))
    lengths = np.maximum(*sizes)
    usable = np.flatnonzero(lengths <= LONGEST_TRAINING_SIDE)
    usable = usable[:: 1 + lengths[usable].sum() // MOST_TRAINING_WORDS]
    source, target = (_joined(s, starts[usable, n], ends[usable, n]) for n, s in enumerate(sides))
    size = len(documents.vocabulary)
    aligner = train_aligner(number_cells(source, target), documents.vocabulary.words, jobs)
    links = aligner.links(jobs)
    pairs = links.pairs()
    words = source.words[source.offsets[pairs] + links.source].astype(np.int64)
    keys = words << 32 | target.words[target.offsets[pairs] + links.target]
    keys, counts = np.unique(keys, return_counts=True)
    linked = keys >> 32, keys & 0xFFFFFFFF
    seen = [np.bincount(side.words, minlength=size) for side in (source, target)]
    kept = (counts > 1) & (counts >= 0.1 * np.maximum(seen[0][linked[0]], seen[1][linked[1]]))
    reliability = [
        np.bincount(linked[n][kept], counts[kept] - 1, size) / (seen[n] + 1) for n in (0, 1)
    ]
    learned = set(zip(linked[0][kept].tolist(), linked[1][kept].tolist(), strict=True))
    return learned, np.minimum(np.array(reliability), 0.9)


def build_lexicon(documents: Documents, pairs: WordPairs, reliability: Doubles | None) -> Lexicon:
    size = len(documents.vocabulary)
    table = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    texts = documents.source, documents.target
    counts = [np.bincount(text.words, minlength=size) for text in texts]
    sides = []
    for own, other in (0, 1), (1, 0):
        translations = np.bincount(table[own], counts[other][table[other]], size)
        # A word far commoner than its translations cannot have one with it each time.
        sure = GIVEN_RELIABILITY * np.minimum(translations / np.maximum(counts[own], 1), 1)
        if reliability is not None:
            sure = np.where((reliability[own] > 0) & (translations > 0), reliability[own], sure)
        sides.append(_side(texts[own], sure, translations / max(len(texts[other].words), 1)))
    offsets = offsets_of(np.bincount(table[0], minlength=size))
    return Lexicon(sides[0], sides[1], Sentences(table[1].astype(np.int32), offsets))


def _side(text: Sentences, sure: Doubles, by_chance: Doubles) -> Document:
    if_found = np.log(np.maximum(sure, 1e-9) / (1 - sure) / np.maximum(by_chance, 1e-9))
    # A word whose translation is in most sentences anyway says nothing.
    is_telling = (sure > 0) & (by_chance * len(text.words) / text.size < 0.5)
    words, sentences = _occurrences(text)
    order = np.lexsort((-if_found[words], sentences))
    order = order[is_telling[words[order]]]
    rank_in_sentence = np.arange(len(order)) - sentences[order].searchsorted(sentences[order])
    order = order[rank_in_sentence < MOST_WORDS]
    words, sentences = words[order], sentences[order]
    offsets = offsets_of(np.bincount(sentences, minlength=text.size))
    kept = Sentences(words.astype(np.int32), offsets)
    if_missing = np.bincount(sentences, -np.log1p(-sure[words]), text.size).astype(np.float64)
    return Document(kept, text.offsets, if_found.astype(np.float32), if_missing)
