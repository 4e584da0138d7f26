"""Turns words into the arrays of the forms' lattice, to learn its weights or to apply them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from cascade.morphology.inflecting.choices import TRAITS, Choices, choices_of, code, without_choice
from cascade.morphology.inflecting.lattice import (
    ENDING,
    FIRST_ROW,
    LINK,
    MOST_FORMS,
    UNLINKED,
    WORD,
    Weights,
    Words,
    empty_trellis,
    find_best_forms,
)
from cascade.morphology.morphology import Morphology
from cascade.settings.forms import InflectionSettings
from cascade.support.arrays import Ints, offsets_of
from cascade.text.spelling import stem_of

_BORDER = " "  # No word is a space.
_WEIGHTS_FOR_A_WORD, _FEWEST_WEIGHTS, _MOST_WEIGHTS = 16, 1 << 12, 1 << 20
LONGEST = 200  # A longer sentence is not learned from, for the memory that it would take.

Tokens = Sequence[str]


class Inflections(NamedTuple):
    """What a model keeps: the weights, and the choices of its corpus's words, which take time.

    Each entry has a word's lemma, whether it is a verb, its first row in `traits`, and its forms
    with spaces between them.
    """

    weights: Weights
    entries: Mapping[str, tuple[str, bool, int, str]]
    traits: Ints
    share_inflected: float  # of those words, which have three forms or more in the lexicon


class _Target(NamedTuple):
    choices: Choices
    columns: tuple[int, ...]  # those of `Words.target` before its rows


class Inflector:
    """Chooses forms. `may_alternate` says whether one word may be put for another at all."""

    def __init__(
        self,
        morphology: Morphology,
        may_alternate: Callable[[str, str], bool],
        settings: InflectionSettings,
        learned: Inflections | None = None,
    ) -> None:
        self._morphology, self._may_alternate = morphology, may_alternate
        self._settings, self._learned = settings, learned
        self._target = lru_cache(1 << 15)(self._target_anew)

    def _target_anew(self, word: str, is_fixed: bool = False) -> _Target:
        """A word that `is_fixed` keeps only the readings of its own form."""
        if is_fixed:
            choices, columns = self._target(word)
            count = choices.forms.count(word)
            own = choices._replace(forms=choices.forms[:count], traits=choices.traits[:count])
            return _Target(own, columns)
        lemma, forms, _, is_verb = choices = self._choices(word)
        governor = code(lemma) if len(forms) == 1 else code(_BORDER * 2) * is_verb
        return _Target(choices, (code(word.lower()), code(lemma), code(lemma[-2:]), governor))

    def _choices(self, word: str) -> Choices:
        if self._learned and (entry := self._learned.entries.get(word)):
            lemma, is_verb, first, text = entry
            forms = text.split()
            traits = self._learned.traits[first : first + len(forms)]
            return Choices(lemma, forms, traits, is_verb) if forms else without_choice(word)
        if not word.isalpha() or not self._may_alternate(word, word):
            return without_choice(word)
        lexemes, most = self._morphology.lexemes(word), min(self._settings.most_forms, MOST_FORMS)
        return choices_of(word, lexemes, lambda other: self._may_alternate(word, other), most)

    def inflected(
        self,
        source: Tokens,
        target: Tokens,
        head_starts: Sequence[float | None],
        links: Mapping[int, int],
    ) -> list[str]:
        """Return the target with the best form of each word.

        A word's own form has its head start, and with None it stays. `links` has the place in the
        source of the new target words. The others are linked as the corpus shows.
        """
        assert self._learned
        starts = [None, *head_starts, None]
        found = list(map(self._target, [_BORDER, *target, _BORDER], (s is None for s in starts)))
        words = Words(_source_rows(source), *_target_rows(found))
        for place, other in links.items():
            words.target[place + 1, LINK] = other
            # What the corpus shows of this source word are the endings of another translation.
            words.source[other, [WORD, ENDING]] = 0
        chosen, bonus = (
            np.empty(len(found), np.int32),
            np.array([s or 0 for s in starts], np.float32),
        )
        find_best_forms(words, self._learned.weights, empty_trellis(len(found)), bonus, chosen)
        return [each.choices.forms[n] for each, n in zip(found, chosen.tolist(), strict=True)][1:-1]

    def learn(
        self, pairs: Sequence[tuple[Tokens, Tokens]], links: Iterable[tuple[str, str, int]]
    ) -> Inflections | None:
        """Learn from tokenized pairs, and from how often each two words are linked.

        Returns None if no word has a choice of forms.
        """
        from cascade.morphology.inflecting.learning import empty_sums, enter_links, learn_forms

        pairs = [pair for pair in pairs if pair[1] and len(pair[1]) <= LONGEST]
        targets = [[_BORDER, *target, _BORDER] for _, target in pairs]
        found = {word: self._target(word) for word in chain.from_iterable(targets)}
        if all(len(each.choices.forms) == 1 for each in found.values()):
            return None
        rows, traits = _target_rows(list(found.values()))
        numbers = {word: number for number, word in enumerate(found)}
        corpus = Words(
            _source_rows([word for source, _ in pairs for word in source]),
            rows[[numbers[word] for target in targets for word in target]],
            traits,
        )
        linked, totals = Counter[tuple[int, int]](), Counter[int]()
        for source, word, times in (each for each in links if each[1] in found):
            totals[lemma := found[word].columns[1]] += times
            linked[_source_row(source)[1], lemma] += times * bool(source)
        size = _WEIGHTS_FOR_A_WORD * len(corpus.target)
        weights = Weights(
            _table(min(size, _MOST_WEIGHTS)), _table(_WEIGHTS_FOR_A_WORD * len(linked))
        )
        shares = np.array([times / totals[lemma] for (_, lemma), times in linked.items()])
        enter_links(weights.links, np.array(list(linked), np.int64).reshape(-1, 2), shares)
        ends = [offsets_of(list(map(len, side))) for side in ([s for s, _ in pairs], targets)]
        spans = np.stack([ends[0][:-1], ends[0][1:], ends[1][:-1], ends[1][1:]], 1)
        random, longest = np.random.default_rng(0), max(map(len, targets))
        order = np.concatenate([random.permutation(spans) for _ in range(self._settings.epochs)])
        room = np.zeros_like(weights.forms), empty_trellis(longest), empty_sums(longest)
        learn_forms(corpus, order, weights, *room, self._settings.rate)
        entries = {
            word: (lemma, is_verb, first, " ".join(forms) * (len(forms) > 1))
            for (word, each), first in zip(found.items(), rows[:, FIRST_ROW].tolist(), strict=True)
            for lemma, forms, _, is_verb in [each.choices]
        }
        rich = (
            w for w in self._morphology.samples if w in found and len({*found[w].choices.forms}) > 2
        )
        return Inflections(weights, entries, traits, len(list(rich)) / sum(map(str.isalpha, found)))


def _table(size: int) -> np.ndarray:
    return np.zeros(1 << max(size, _FEWEST_WEIGHTS).bit_length() - 1, np.float32)


@lru_cache(1 << 15)
def _source_row(word: str) -> tuple[int, ...]:
    key = word.lower()
    return tuple(map(code, (key, stem_of(key, 5), key[-2:], key[-1:], key * (not key.isalnum()))))


def _source_rows(words: Tokens) -> Ints:
    return np.array(list(map(_source_row, words)), np.int32).reshape(-1, 5)


def _target_rows(words: Sequence[_Target]) -> tuple[Ints, Ints]:
    """Return the rows of the words, and the traits of all their forms."""
    rows, first = [], 0
    for choices, columns in words:
        rows.append((*columns, first, first := first + len(choices.forms), UNLINKED))
    return np.array(rows, np.int32), np.concatenate([each.choices.traits for each in words])


def is_sound(inflections: Inflections) -> bool:
    """Return whether compiled code can follow every row that the entries name."""
    weights, entries, traits, _ = inflections
    rows = len(traits)
    return (
        all(w.dtype == np.float32 and w.ndim == 1 and len(w).bit_count() == 1 for w in weights)
        and all(np.isfinite(table).all() for table in weights)
        and traits.dtype == np.int32
        and traits.shape[1:] == (TRAITS,)
        and all(
            (others := text.count(" ")) < MOST_FORMS
            and 0 <= first < rows - others
            and (not text or text.startswith(f"{word} "))
            for word, (_, _, first, text) in entries.items()
        )
    )
