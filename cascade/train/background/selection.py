"""Selects from a large background what resembles the user's corpus."""

import re
from collections.abc import Sequence

import numpy as np

from cascade.align.bitext import Bitext, Pairs
from cascade.lm.resemblance import resemblance
from cascade.model.aligned_text import AlignedText, Corpus
from cascade.model.model import Model
from cascade.settings.training import BackgroundSettings
from cascade.support.arrays import Longs, offsets_of
from cascade.support.progress import log
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Sentences, Vocabulary
from cascade.train.background.conventions import recased

# In the scripts of East Asia, which have no spaces, each letter counts as a word.
_WORD = re.compile(r"[^\W\d_\u2e80-\ua4cf]+|[^\W\d_]")
_SENTENCE_END = re.compile(r"[.!?] |[。！？]")
_LONG_SENTENCE, _FEWEST_OF_A_COPY = 5, 3  # tokens, and sentences


def plain_words(line: str) -> list[str]:
    """Return the words of a line in lower case, far faster than the tokenizer would."""
    return _WORD.findall(line.lower())


def relevant_parts(
    background: Sequence[Corpus], model: Model, bitext: Bitext, unseen: Pairs
) -> tuple[Corpus, ...]:
    """Return of each corpus the pairs that are most like `bitext`, in the model's capitals.

    `unseen` are the pairs on which the model will be tuned or scored.
    """
    settings, corpora = model.settings.training.background, dict[bytes, Corpus]()
    for corpus in background:
        text = recased(corpus.text, model, bitext).numbered_in(bitext.symbols.copy())
        if len(leaked := _copies_of(unseen, text)):
            log.info(f"{corpus.name}: left out {len(leaked):,} pair(s) of the development text")
            text = text.picked(np.delete(np.arange(text.source.size), leaked))
        first = 0 if len(text.source.words) else 1
        most, unit = ((settings.most_words, "pairs"), (settings.most_target_words, "lines"))[first]
        kept = most_fitting(
            [bitext.source, bitext.target][first:], text.sides[first:2], most, settings
        )
        if len(kept) < text.source.size:
            log.info(f"{corpus.name}: using the {len(kept):,} {unit} that fit your corpus best")
        text = text.picked(kept).numbered_in(Vocabulary())
        # Two of the given paths may lead to one corpus, as a file and as a model's background.
        content = repr(sorted(text.words)).encode() + np.diff(text.target.offsets).tobytes()
        corpora.setdefault(content, Corpus.of(corpus.name, text))
    return tuple(corpora.values())


def _copies_of(pairs: Pairs, text: AlignedText) -> Longs:
    """Return the numbers of the text's pairs that give away the translations of `pairs`.

    Any two programs share some labels. So those count only if long sentences are shared too.
    """
    parts = (part for _, target in pairs for part in (target, *_SENTENCE_END.split(target)))
    wanted = {"".join(plain_words(part.replace("_", "").replace("&", ""))) for part in parts} - {""}
    letters = ["".join(plain_words(word)) for word in text.words] if wanted else []
    rows = NumberedRows.of(letters, *text.target) if wanted else ()
    found = np.array([n for n, row in enumerate(rows) if "".join(row) in wanted], np.int64)
    is_long = np.diff(text.target.offsets)[found] >= _LONG_SENTENCE
    return found if is_long.sum() >= _FEWEST_OF_A_COPY else found[is_long]


def most_fitting(
    own: Sequence[Sentences], general: Sequence[Sentences], most: int, settings: BackgroundSettings
) -> Longs:
    """Return the numbers of the general pairs to keep, with at most `most` words on the first side.

    New text is full of words that the corpus lacks. So a part of the room goes to the pairs that
    are less like the corpus, but have a word that the chosen ones have too seldom.
    """
    side = general[0]
    lengths = np.diff(side.offsets)
    if lengths.sum() <= most:
        return np.arange(side.size)
    order = np.argsort(-sum(map(resemblance, own, general), np.zeros(side.size)), kind="stable")
    ranks = np.repeat(np.argsort(order), lengths)
    by_word = np.lexsort((ranks, side.words))
    times_before = (
        np.arange(len(by_word)) - offsets_of(np.bincount(side.words))[side.words[by_word]]
    )
    is_early = offsets_of(lengths[order])[1:] <= settings.share_by_resemblance * most
    is_early[ranks[by_word[times_before < settings.examples_of_a_word]]] = True
    order = np.append(order[is_early], order[~is_early])
    return np.sort(order[offsets_of(lengths[order])[1:] <= most])


def preselected(own: Pairs, general: Pairs, side: int, settings: BackgroundSettings) -> Pairs:
    """Return the pairs that are worth tokenizing and aligning, judged by the words of one side."""
    if sum(len(pair[side]) for pair in general) <= settings.most_read_words:
        return general
    words = Vocabulary()
    ours, theirs = (
        words.encode(NumberedRows(plain_words(pair[side]) for pair in pairs))
        for pairs in (own, general)
    )
    kept = most_fitting([ours], [theirs], settings.most_read_words, settings)
    return [general[number] for number in kept.tolist()]
