"""Makes a background and the user's corpus agree in their capitals and word borders."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cascade.align.bitext import Bitext, Pairs
from cascade.model.aligned_text import AlignedText, Corpus
from cascade.model.model import Model
from cascade.text.casing import has_capital_nouns
from cascade.text.conventions import Conventions
from cascade.text.tokenizer import Kind, kind_of
from cascade.text.unspaced import Segmenter
from cascade.text.vocabulary import Vocabulary

_INSIDE_SENTENCE = re.compile(r"(?<=[\w,] )\w+")


def extended_conventions(model: Model, pairs: Pairs, background: Sequence[Corpus]) -> Model:
    """Return the model with the background's capitals and word borders, where `pairs` show none."""
    if model.source_text.verbatim_text or not background:
        return model
    source, target = (
        _extended(
            text,
            [pair[side] for pair in pairs],
            sum((corpus.text.word_counts(side) for corpus in background), Counter[str]()),
        )
        for side, text in enumerate((model.source_text, model.target_text))
    )
    return replace(model, source_text=source, target_text=target)


def _extended(text: Conventions, lines: Sequence[str], counts: Counter[str]) -> Conventions:
    casing, segmenter = text.casing, text.segmenter
    inside = Counter(word for line in lines for word in _INSIDE_SENTENCE.findall(line))
    has_nouns = has_capital_nouns(inside.items())
    # Another product may write its labels in Title Case, so its capitals count only for nouns.
    small = {
        word
        for word, times in counts.items()
        if word.islower() and not inside[casing.raised(word)]
        if not has_nouns or times > counts[casing.raised(word)]
    }
    if segmenter is not None:
        unspaced = Counter({w: n for w, n in counts.items() if kind_of(w) is Kind.UNSPACED})
        segmenter = Segmenter(dict(sorted((unspaced + Counter(segmenter.counts)).items())))
    casing = replace(casing, small_words=casing.small_words | small)
    return replace(text, casing=casing, segmenter=segmenter)


def recased(text: AlignedText, model: Model, bitext: Bitext) -> AlignedText:
    """Take the capital off each word that the model writes small, unless it may be a noun."""
    words, sides = Vocabulary(text.words), []
    own_sides = (model.source_text, bitext.source), (model.target_text, bitext.target)
    for side, (conventions, own) in zip(text.sides, own_sides, strict=False):
        casing, ids = conventions.casing, np.arange(len(text.words), dtype=np.int32)
        counts = zip(bitext.symbols.words, np.bincount(own.words).tolist(), strict=False)
        if not (conventions.verbatim_text or has_capital_nouns(counts)):
            for number, word in enumerate(text.words):
                if word.istitle() and casing.lowered(word) in casing.small_words:
                    ids[number] = words.add(casing.lowered(word))
        sides.append(side._replace(words=ids[side.words]))
    return text._replace(words=words.words, source=sides[0], target=sides[1])
