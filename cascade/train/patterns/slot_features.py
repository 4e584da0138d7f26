"""Gives each learned slot the features that the corpus shows for it.

If the words round a slot are always seen with a genitive, the slot becomes one for the view of its
category that holds the genitives.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.grammar.feature_classes import feature_classes, values_by_feature, with_views
from cascade.grammar.features import Bundle, agreeing_labels, view_name, view_of
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import ANY, Pattern
from cascade.grammar.symbols import WILDCARD, category_symbol, label_of
from cascade.model.model import Model
from cascade.search.features import GOVERNING, PHRASE, SENTENCE
from cascade.settings.training import SlotSettings
from cascade.text.vocabulary import Vocabulary
from cascade.train.labelling import Labelling
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.pattern_sets import Extracted, selected

_Words = tuple[int, ...]


class _Context(NamedTuple):
    """A category with the words before and after it on each side, the nearest first."""

    label: str
    sides: tuple[_Words, _Words, _Words, _Words]


class _Filler(NamedTuple):
    """A labelled span of the corpus. A form that is ambiguous has several bundles."""

    context: _Context
    bundles: list[Bundle]


def with_whole_phrases(
    corpus: AlignedCorpus, grammar: Grammar, symbols: Vocabulary
) -> AlignedCorpus:
    """Link the corners of each phrase in which words agree, so that no pattern takes half of it."""
    labels = [symbols.ids.get(category_symbol(label), -1) for label in agreeing_labels(grammar)]
    is_whole = np.isin(corpus.labelled["symbol"], labels) & (corpus.labelled["outermost"] > 0)
    if not is_whole.any():
        return corpus
    holes, links = corpus.labelled[is_whole], corpus.links
    pairs = np.repeat(np.arange(corpus.source.size), np.diff(corpus.labelled_offsets))[is_whole]
    sources = [links.source, *(holes["start"], holes["end"] - 1) * 2]
    targets = [links.target, *[holes["first_target"]] * 2, *[holes["target_end"] - 1] * 2]
    owners = np.concatenate([links.pairs(), *[pairs] * 4])
    ends = np.concatenate(sources), np.concatenate(targets)
    return corpus._replace(links=Links.gather(owners, *ends, corpus.source.size))


def with_slot_features(
    model: Model, patterns: Extracted, bitext: Bitext, labelling: Labelling, symbols: Vocabulary
) -> tuple[Model, Extracted]:
    """Return the patterns with views in their slots, and the model with those views."""
    if not (classes := feature_classes(model.grammar.labels)):
        return model, patterns
    fillers = _fillers(bitext, labelling, classes)
    slots = list(_slots(patterns, symbols, {each.context.label for each in fillers}))
    evidence = _Evidence(fillers, classes, model.settings.training.slots)
    demands = evidence.demands(list(dict.fromkeys(context for *_, context in slots)))
    sources, is_kept, views = patterns.sources.words.copy(), np.ones(len(patterns.rows), bool), {}
    rows = patterns.rows.copy()
    for row, place, context in slots:
        if not (demand := demands[context]):
            continue
        if sources[place] != WILDCARD:
            views[name := view_name(context.label, demand)] = context.label, demand
            sources[place] = symbols.add(category_symbol(name))
            if context in evidence.proved and rows["origin"][row] in (PHRASE, SENTENCE):
                rows["origin"][row] = GOVERNING
        elif 2 * len(evidence.fillers(context)) > patterns.rows["count"][row]:
            is_kept[row] = False  # This gap stands for the category, and would take any form.
    grammar, standings = with_views(model.grammar, views.values()), dict(model.standings)
    members: list[Pattern | Export] = [*grammar.patterns, *grammar.exports]
    for written in members:
        if written not in standings and (view := view_of(written.label)):
            standings[written] = standings[replace(written, label=view[0])]
    patterns = patterns._replace(rows=rows, sources=patterns.sources._replace(words=sources))
    return replace(model, grammar=grammar, standings=standings), selected(patterns, is_kept)


def _fillers(
    bitext: Bitext, labelling: Labelling, classes: Mapping[str, tuple[str, Bundle]]
) -> list[_Filler]:
    fillers, owners = [], {label for label, _ in classes.values()}
    for pair in labelling.chosen:
        bundles: dict[tuple[object, ...], list[Bundle]] = defaultdict(list)
        for match in labelling.matches[slice(*labelling.first_matches[pair : pair + 2])]:
            if found := classes.get(match.label):
                bundles[found[0], *match.source, *match.target].append(found[1])
        source, target = (tuple(side.row(pair).tolist()) for side in (bitext.source, bitext.target))
        for *spans, symbol, _ in labelling.holes[
            slice(*labelling.offsets[pair : pair + 2])
        ].tolist():
            if (label := label_of(bitext.symbols.words[symbol]) or "") in owners:
                start, end, first, stop = spans
                sides = source[:start][::-1], source[end:], target[:first][::-1], target[stop:]
                fillers.append(_Filler(_Context(label, sides), bundles[label, *spans] or [{}]))
    return fillers


def _slots(
    patterns: Extracted, symbols: Vocabulary, labels: set[str]
) -> Iterator[tuple[int, int, _Context]]:
    """Yield the row, the place among the source symbols and the context of each slot.

    A gap comes once for each of the categories.
    """
    names = list(map(label_of, symbols.words))

    def words(row: Sequence[int]) -> _Words:
        return tuple(takewhile(lambda symbol: symbol >= 0 and names[symbol] is None, row))

    has_slot = patterns.sources.holding(np.array([name in (ANY, *labels) for name in names]))
    for row in np.flatnonzero(has_slot).tolist():
        source, target = patterns.sources.row(row).tolist(), patterns.targets.row(row).tolist()
        places = (n for n, symbol in enumerate(source) if names[symbol] not in (None, "^", "$"))
        for index, place in enumerate(places):
            for label in sorted(each for each in labels if names[source[place]] in (each, ANY)):
                other = target.index(-1 - index)
                before, after = words(source[:place][::-1]), words(source[place + 1 :])
                sides = before, after, words(target[:other][::-1]), words(target[other + 1 :])
                yield row, patterns.sources.offsets[row] + place, _Context(label, sides)


class _Evidence:
    def __init__(
        self,
        fillers: Sequence[_Filler],
        classes: Mapping[str, tuple[str, Bundle]],
        settings: SlotSettings,
    ) -> None:
        self._settings, self._beside = settings, defaultdict(list)
        for filler in fillers:
            label, (before, after, *_) = filler.context
            for key in {(left, right) for left in ((), before[:1]) for right in ((), after[:1])}:
                self._beside[label, *key].append(filler)
        labels, self.proved = {each.context.label for each in fillers}, set[_Context]()
        self._values = {label: values_by_feature(classes, label) for label in labels}
        self._overall = {
            (label, name): self._seen(self._beside[label, (), ()], name)
            for label, values in self._values.items()
            for name in values
        }

    def demands(self, contexts: Sequence[_Context]) -> dict[_Context, Bundle]:
        """Return the features that each context demands.

        Some context must prove that a feature is governed. One example then shows its value.
        """
        found = {context: list(self._shown(context)) for context in contexts}
        governed = {
            (context.label, name)
            for context, own in found.items()
            for name, _, chance in own
            if chance < self._settings.chance
        }
        self.proved = {
            c for c, own in found.items() if any(o[2] < self._settings.chance for o in own)
        }
        return {
            context: {name: values for name, values, _ in own if (context.label, name) in governed}
            for context, own in found.items()
        }

    def fillers(self, context: _Context) -> list[_Filler]:
        """Return the labelled spans that stand between these words on both sides."""
        label, sides = context
        return [
            each
            for each in self._beside[label, sides[0][:1], sides[1][:1]]
            if all(
                whole[: len(own)] == own for own, whole in zip(sides, each[0].sides, strict=True)
            )
        ]

    def _shown(self, context: _Context) -> Iterator[tuple[str, frozenset[str], float]]:
        """Yield each feature whose values are restricted here, and how likely that is by chance."""
        label, fillers = context.label, self.fillers(context)
        for name in self._values[label] if fillers else ():
            values, overall = self._covering(self._seen(fillers, name)), self._overall[label, name]
            share = sum(n for own, n in overall.items() if own & values) / overall.total()
            if share <= self._settings.widest_share:
                yield name, values, share ** len(fillers)

    def _seen(self, fillers: Sequence[_Filler], name: str) -> Counter[frozenset[str]]:
        """Count the fillers by the values of a feature that they could have."""
        return Counter(
            frozenset().union(*(each.get(name, self._values[label][name]) for each in bundles))
            for (label, _), bundles in fillers
        )

    def _covering(self, seen: Counter[frozenset[str]]) -> frozenset[str]:
        """Return few values that explain nearly all fillers. Equally good ones are all kept."""
        chosen, spared = frozenset[str](), self._settings.exceptions * seen.total()
        while seen.total() > spared:
            counts = Counter(value for own in seen.elements() for value in own)
            chosen |= {value for value, times in counts.items() if times == max(counts.values())}
            seen = Counter({own: times for own, times in seen.items() if not own & chosen})
        return chosen
