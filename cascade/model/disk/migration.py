"""Gives a model of format 1 what later formats learn in training, from what its tables show.

It has no training pairs, and its tokens stay as they were.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from cascade.formats.streams.reading import read_text
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Value
from cascade.model.faithfulness import unfaithful
from cascade.model.model import WORD_MODEL, Model, in_languages
from cascade.search.tables.phrases import PhraseTable, sides_of
from cascade.support.disk.folders import shipped
from cascade.text.closed_words import lists_used_by
from cascade.text.known_words import telling_stem
from cascade.text.markup.conservation import (
    SENTENCE_ENDS,
    STOPS,
    Conservation,
    Rendering,
    guard_of,
    may_render,
)
from cascade.text.markup.enclosures import QUOTE_FAMILIES
from cascade.text.vocabulary import Sentences

LEAST_COUNT, LEAST_PROBABILITY = 3, 0.3
COVERAGE = 0.8
_OPENING_QUOTES = {"„": "“", "“": "”", "«": "»", "»": "«", "「": "」", '"': '"'}


def with_word_lists(model: Model) -> Model:
    """Choose the lists of closed words for a model that does not record them."""
    source, target = model.source_text, model.target_text
    if source.word_lists is None:
        source = replace(source, word_lists=lists_used_by(model.known_words.counts))
    if target.word_lists is None and (ngrams := model.language_models.get(WORD_MODEL)):
        target = replace(target, word_lists=lists_used_by(ngrams.vocabulary.ids))
    return in_languages(replace(model, source_text=source, target_text=target), model.languages)


def from_format_1(model: Model) -> Model:
    model = replace(model, grammar=_with_shipped_values(model.grammar))
    source, target = model.source_text.casing, model.target_text.casing
    follows = source.capitalises == target.capitalises or None in (
        source.capitalises,
        target.capitalises,
    )
    target = replace(
        target,
        follows=target.follows if follows else (bool(target.capitalises),) * 2,
        has_dotless_i=any("ı" in word for word in target.small_words),
    )
    model = replace(model, target_text=replace(model.target_text, casing=target))
    if model.learned is None:
        return model
    sides, texts = sides_of(model.learned), (model.source_text, model.target_text)
    conservation = _conservation(model, *sides)
    barred = unfaithful(sides, model.symbols.words, conservation, texts)
    known = replace(model.known_words, expected=_expectations(model, *sides))
    return replace(
        model,
        known_words=known,
        conservation=conservation,
        barred=tuple(np.flatnonzero(barred).tolist()),
    )


def _with_shipped_values(grammar: Grammar) -> Grammar:
    """The shipped grammars did not say which of their categories are values."""
    from cascade.grammar.syntax.scanning import scan
    from cascade.grammar.syntax.statements import parse_values

    places = (Path(export.place.file) for export in grammar.exports if export.place)
    names = {path.parent.name for path in places if path.parent.parent.name == "grammars"}
    values = [
        Value(value.label)
        for name in sorted(names)
        for file in sorted((shipped("grammars") / name).glob("*.grm"))
        for statement in scan(read_text(file), str(file))
        if statement.kind == "value"
        for value in parse_values(statement.text, statement.place)
        if value.label in grammar.level_of
    ]
    return replace(grammar, values=tuple(dict.fromkeys([*grammar.values, *values])))


def _conservation(model: Model, sources: Sentences, targets: Sentences) -> Conservation:
    """The evidence is the patterns of one word."""
    words, phrases = model.symbols.words, PhraseTable(model.learned, model.symbols)
    is_guarded = np.array([bool(guard_of(word)) for word in words])
    lone = np.flatnonzero((np.diff(sources.offsets) == 1) & (np.diff(targets.offsets) == 1))
    firsts = sources.words[sources.offsets[lone]]
    touched = np.unique(
        firsts[is_guarded[firsts] | is_guarded[targets.words[targets.offsets[lone]]]]
    )
    renderings = tuple(
        Rendering(word, written)
        for word in (words[symbol] for symbol in touched.tolist())
        for target, times, probability in phrases.of((word,))
        for written in [tuple(map(str, target))]
        if times >= LEAST_COUNT and probability >= LEAST_PROBABILITY and may_render(word, written)
        if len(written) == 1 and written != (word,) and not _changes_digits(word, written[0])
    )
    renderings += tuple(
        Rendering(end, (str(target[-1]),))
        for end in sorted(SENTENCE_ENDS)
        for target, times, _ in phrases.of((end,))
        if times >= LEAST_COUNT and target[-1] in SENTENCE_ENDS - {end}
    )
    enclosures = {}
    for opening, closing in _OPENING_QUOTES.items():
        first, last = ([p.target for p in phrases.of((mark,))][:2] for mark in (opening, closing))
        for other in (each[0] for each in first if each[0] in QUOTE_FAMILIES or each[0] == "「"):
            if (_OPENING_QUOTES.get(str(other)),) in last and (opening, closing) not in enclosures:
                enclosures[opening, closing] = str(other), _OPENING_QUOTES[str(other)]
    stops = [phrases.best(stop) for stop in STOPS]
    return Conservation(
        renderings, enclosures, all(not best or best[-1] in STOPS for best in stops)
    )


def _expectations(model: Model, sources: Sentences, targets: Sentences) -> dict[str, list[str]]:
    """For the words that nearly always gave a pattern of their own, the stems of those."""
    assert model.learned is not None
    words, counts = model.symbols.words, model.known_words.counts
    lone = np.flatnonzero(np.diff(sources.offsets) == 1)
    stems: dict[str, set[str]] = defaultdict(set)
    covered: Counter[str] = Counter()
    for row, times in zip(
        lone.tolist(), model.learned.patterns["count"][lone].tolist(), strict=True
    ):
        word, target = words[sources.row(row)[0]], targets.row(row).tolist()
        if counts.get(word, 0) >= LEAST_COUNT and word.isalpha() and min(target, default=-1) >= 0:
            stems[word].add(telling_stem(max((words[symbol] for symbol in target), key=len)))
            covered[word] += int(times) * (len(target) == 1)
    return {w: sorted(own) for w, own in stems.items() if covered[w] >= COVERAGE * counts[w]}


def _changes_digits(word: str, written: str) -> bool:
    has_digits = all(any(map(str.isdigit, each)) for each in (word, written))
    return has_digits and guard_of(word) != guard_of(written)
