"""Finds the background's patterns that go against the user's terms or form of address."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from cascade.settings.training import BackgroundSettings
from cascade.support.arrays import Flags, ranges_of
from cascade.text.closed_words import ClosedWords
from cascade.text.known_words import telling_stem
from cascade.text.spelling import folded
from cascade.text.tokenizer import Kind, kind_of
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.word_costs import linked_words


class Precedence:
    """What the user's corpus has settled. `closed` has the target language's word lists."""

    def __init__(
        self,
        own: AlignedCorpus,
        words: Sequence[str],
        closed: ClosedWords,
        settings: BackgroundSettings,
    ) -> None:
        self._words, self._keys, self._settings = words, list(map(folded, words)), settings
        self._stems = self._terms(own)
        forms = np.array(list(map(closed.form_of_address, words)))
        familiar, polite = (np.sum(forms[own.target.words] == n) for n in ("familiar", "polite"))
        # The polite words often have other meanings too, so the familiar ones need no majority.
        is_familiar = familiar > settings.familiar_share * (familiar + polite)
        self._is_unwanted = forms == ("polite" if is_familiar else "familiar" if polite else "none")

    def _terms(self, own: AlignedCorpus) -> list[set[str]]:
        """Return for each symbol the stems of its translations, if the corpus agrees on them."""
        settings, linked = self._settings, linked_words(own.source, own.target, own.links)
        # One short label settles a term, but one sentence may be freely translated or ill aligned.
        is_label = np.diff(own.source.offsets)[own.links.pairs()] <= settings.longest_label
        evidence = np.bincount(linked.of_link, np.where(is_label, settings.least_term_count, 1))
        counts, shown = Counter[str](), Counter[str]()
        links = defaultdict[str, Counter[str]](Counter)
        allowed = defaultdict[str, set[str]](set)
        for key, times in zip(self._keys, np.bincount(own.source.words).tolist(), strict=False):
            counts[key] += times
        columns = (column.tolist() for column in (*linked[:3], evidence))
        for ours, theirs, times, weight in zip(*columns, strict=True):
            if self._is_content(ours) and self._is_content(theirs):
                links[self._keys[ours]][telling_stem(self._words[theirs])] += times
                shown[self._keys[ours]] += weight
                allowed[self._keys[ours]].add(self._without_ending(theirs))
        terms = {
            key: allowed[key]
            for key, stems in links.items()
            if max(stems.values()) >= settings.term_share * counts[key]
            if shown[key] >= settings.least_term_count
        }
        # A form that the corpus lacks follows the term to which it adds a letter.
        return [terms.get(key if counts[key] else key[:-1], set()) for key in self._keys]

    def _without_ending(self, symbol: int) -> str:
        """Return what the forms of a word share, but not another word with the same beginning."""
        stem = self._keys[symbol][: -self._settings.longest_ending]
        return max(telling_stem(self._words[symbol]), stem, key=len)

    def _is_content(self, symbol: int) -> bool:
        word = self._words[symbol]
        is_long = len(word) >= self._settings.shortest_term and word[0].isalpha()
        return is_long or kind_of(word) is Kind.UNSPACED

    def overrules(self, patterns: Extracted) -> Flags:
        """Flag the patterns that address people otherwise, or give a term another word."""
        sources, targets = patterns.sources, patterns.targets
        places = np.flatnonzero(np.array(list(map(bool, self._stems)))[sources.words])
        rows = sources.offsets.searchsorted(places, "right") - 1
        lengths = np.diff(targets.offsets)[rows]
        written = targets.words[ranges_of(targets.offsets[rows], lengths)]
        pairs = np.repeat(sources.words[places].astype(np.int64), lengths) << 32 | written
        distinct, which = np.unique(pairs, return_inverse=True)
        holds = [
            any(stem in f" {self._keys[pair & 0xFFFFFFFF]} " for stem in self._stems[pair >> 32])
            for pair in distinct.tolist()
        ]
        found = np.bincount(
            np.repeat(np.arange(len(rows)), lengths), np.array(holds)[which], len(rows)
        )
        is_overruled: Flags = np.bincount(rows[found == 0], minlength=sources.size) > 0
        return is_overruled | targets.holding(self._is_unwanted)
