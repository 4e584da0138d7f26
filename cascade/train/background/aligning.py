"""Cleans, tokenizes and aligns background text. The links are cached by the text's content."""

import hashlib
import re
from collections.abc import Sequence

import numpy as np

from cascade.align.bitext import Pairs, learn_conventions, tokenize_pairs, without_accelerators
from cascade.formats.pairs import Languages
from cascade.model.aligned_text import AlignedText
from cascade.settings.training import TrainingSettings
from cascade.support.disk.cache import remembered
from cascade.support.progress import log
from cascade.text.conventions import Conventions
from cascade.text.markup.kept import masked_pair
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Sentences, Vocabulary
from cascade.train.background.selection import plain_words
from cascade.train.background.whole_text import aligned_text
from cascade.train.copies import sifted_copies
from cascade.train.linking import expanded_text, training_links
from cascade.train.segmenting import sentence_pairs

# Some toolkits mark an access key with a tilde. Followed by a single letter, it is a directive.
_TILDE_KEY = re.compile(r" ?[(（]~\w[)）]|(?<=[^\W\d])~(?=[^\W\d])|(?<!\S)~(?=[^\W\d]{2})")
_SHORTEST_FOR_RATIO = 4  # words
_CONVENTIONS_SAMPLE = 20_000  # lines


def cleaned(
    pairs: Pairs, tokenized: bool, keep: tuple[str, ...], settings: TrainingSettings
) -> Pairs:
    """Return each pair once and without access keys, unless it is untranslated or lopsided."""
    kept: dict[tuple[str, str], None] = {}
    for source, target in dict.fromkeys(pairs):
        pair = " ".join(source.split()), " ".join(target.split())
        if not tokenized:
            if source.count("~") == 1:
                pair = _TILDE_KEY.sub("", pair[0]), _TILDE_KEY.sub("", pair[1])
            pair = without_accelerators(pair)
        shorter, longer = sorted(len(plain_words(side)) for side in pair)
        most = settings.background.most_length_ratio * max(shorter, _SHORTEST_FOR_RATIO)
        if shorter and longer <= most:
            kept[masked_pair(pair, keep) if keep else pair] = None
    return sifted_copies(list(kept), settings.copies)[0]


def aligned_pairs(
    pairs: Pairs,
    languages: Languages,
    tokenized: bool,
    settings: TrainingSettings,
    jobs: int | None,
) -> AlignedText:
    """Return the pairs in their own tokens and with their links, from the cache if it has them."""

    def align() -> AlignedText:
        log.info(f"aligning {len(pairs):,} pairs of the background; this happens once")
        texts = zip(learn_conventions(pairs, tokenized), languages, strict=False)
        source, target = (text.in_language(code) for text, code in texts)
        bitext = sentence_pairs(
            tokenize_pairs(pairs, source, target), source, target, settings.links
        )
        expanded, aligner = expanded_text(bitext, (), settings), bitext.aligner(jobs)
        links = training_links(bitext, aligner, jobs, expanded, settings=settings.links)
        return aligned_text(bitext, links)

    digest = hashlib.sha256(repr(pairs).encode(errors="backslashreplace")).hexdigest()
    return remembered(("background", digest, languages[:2], tokenized, settings), align)


def target_text(lines: Sequence[str], tokenized: bool) -> AlignedText:
    """Return lines of the target language as pairs whose sources are empty."""
    text = Conventions.learn(lines[:: 1 + len(lines) // _CONVENTIONS_SAMPLE], tokenized)
    words = Vocabulary()
    target = words.encode(NumberedRows(map(text.tokenize, lines)))
    nothing = Sentences(np.zeros(0, np.int32), np.zeros(len(lines) + 1, np.int64))
    return AlignedText(words.words, nothing, target, nothing, nothing)
