"""A trained model in memory."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cascade.context.network import Context
from cascade.formats.pairs import UNNAMED, Languages
from cascade.grammar.features import agreeing_labels
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, holding_labels, merge
from cascade.grammar.pattern import Edit, Pattern
from cascade.grammar.symbols import category_symbol, label_of, new_symbols
from cascade.lm.automaton import LanguageModel
from cascade.lm.markup import ngram_word
from cascade.model.aligned_text import Corpus, background_label
from cascade.model.correction import Correction
from cascade.model.faithfulness import unfaithful_patterns
from cascade.model.source_model import SourceModel
from cascade.model.word_links import WordLinks
from cascade.morphology.inflecting.inflector import Inflections
from cascade.morphology.morphology import Morphology
from cascade.search.features import GRAMMAR, GRAMMAR_WEIGHTS, INDUCED, NAMES, NEURAL, RULE
from cascade.search.tables.cascade import Cascade, compile_cascade
from cascade.search.tables.tables import Tables
from cascade.search.tables.written import Standing
from cascade.settings.settings import Settings
from cascade.support.errors import InputError, Place
from cascade.text.closed_words import ClosedWords
from cascade.text.conventions import Conventions
from cascade.text.glue import glued
from cascade.text.known_words import KnownWords
from cascade.text.markup.conservation import Conservation, guard_of
from cascade.text.negation import Negation
from cascade.text.tokenizer import Tokens
from cascade.text.vocabulary import Vocabulary

if TYPE_CHECKING:
    from cascade.neural.scorer import NeuralScorer
    from cascade.search.rescore.neural import NeuralRescorer

LEARNED_MODELS = "language_model", "class_model", "background_model"
WORD_MODEL, CLASS_MODEL, BACKGROUND_MODEL = LEARNED_MODELS
_NO_GRAMMAR, _DEFAULT_SETTINGS = Grammar(), Settings()


class Origin(NamedTuple):
    """The folder whose corrections a model follows, and the stored files that it was made from."""

    folder: Path | None = None
    checksums: Mapping[str, int] = {}


class EngineTuning(NamedTuple):
    """The weights and the confidence with which a model uses the engine of this name."""

    name: str
    weights: Mapping[str, float]
    confidence: Mapping[str, float]
    helps: bool = True  # An engine that did not help is not asked.


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Everything that training learned. Make one with `train_model` or `load_model`.

    Its fields are private. With no arguments it is empty, which is how a grammar translates alone.
    """

    source_text: Conventions = field(default_factory=Conventions)
    target_text: Conventions = field(default_factory=Conventions)
    symbols: Vocabulary = field(default_factory=new_symbols)
    grammar: Grammar = field(default_factory=Grammar)
    standings: Mapping[Pattern | Export, Standing] = field(default_factory=dict)
    learned: Tables | None = None
    learned_edits: tuple[Edit, ...] = ()
    context: Context | None = None
    known_words: KnownWords = field(default_factory=KnownWords)
    language_models: Mapping[str, LanguageModel] = field(default_factory=dict)
    source_model: SourceModel | None = None
    neural: "NeuralScorer | None" = None
    weights: Mapping[str, float] = field(default_factory=lambda: GRAMMAR_WEIGHTS)
    swap: int = 0
    modifiers: Mapping[str, str] = field(default_factory=dict)  # of the target's compounds
    conservation: Conservation = field(default_factory=Conservation)
    barred: tuple[int, ...] = ()  # the rows of `learned` that break it; only format 1 has any
    pairs: Sequence[tuple[str, str]] = ()  # the training text
    aligned: Corpus | None = None  # the same with its links, for use as another model's background
    background: tuple[Corpus, ...] = ()
    word_links: WordLinks | None = None
    morphologies: tuple[Morphology, Morphology] | None = None  # of the source and of the target
    inflections: Inflections | None = None
    corrections: Sequence[Correction] = ()
    confidence: Mapping[str, float] = field(default_factory=dict)  # calibrated weights, if any
    engine_tuning: EngineTuning | None = None
    kept_engine: Path | None = None  # the folder of an engine that was adapted to the pairs
    languages: Languages = UNNAMED
    folder: Path = Path()  # where it was loaded from
    settings: Settings = _DEFAULT_SETTINGS
    origin: Origin = field(default_factory=Origin)


def in_languages(model: Model, languages: Languages) -> Model:
    """Return the model with its languages named, and with their lists of closed words."""
    return replace(
        model,
        languages=languages,
        source_text=model.source_text.in_language(languages.source),
        target_text=model.target_text.in_language(languages.target),
    )


def named_languages(languages: tuple[str, str]) -> Languages:
    """Return the languages that a user gives. Raises InputError if they are no codes."""
    if not all(re.fullmatch(r"[A-Za-z]{2,3}([-_@][A-Za-z\d]{1,8})*", code) for code in languages):
        raise InputError(f"expected two language codes such as en and pt-BR, not {languages}")
    return Languages(*languages)


def empty_model(languages: tuple[str, str] | None = None, tokenized: bool = False) -> Model:
    """Return a model that was trained on nothing. Grammars, an engine and corrections go on top."""
    text = Conventions.verbatim() if tokenized else Conventions()
    return (
        in_languages(Model(text, text), named_languages(languages))
        if languages
        else Model(text, text)
    )


def negation_of(model: Model) -> Negation:
    closed = model.source_text.closed_words, model.target_text.closed_words
    return Negation(*closed, model.conservation.negation)


def labels_of(model: Model) -> set[str]:
    """The categories that a grammar on top of the model may use."""
    learned = {label for word in model.symbols.words if (label := label_of(word))}
    backward = {export.label for export in model.grammar.backward_exports}
    return learned | backward | model.grammar.level_of.keys()


def in_tokens_of(model: Model, grammar: Grammar) -> Grammar:
    """The grammar with its words split as the model splits text."""
    source, target = model.source_text, model.target_text
    key = source.splitting, target.splitting
    return grammar.map_words(source.split_word, target.split_word, key)


def with_language_models(
    model: Model, arpa_files: Sequence[str | Path], encoding: str | None
) -> Model:
    """Until they are tuned, the files share the weight of the model's own word n-grams with it."""
    if not arpa_files:
        return model
    from cascade.lm.arpa import read_arpa
    from cascade.lm.compiling import compile_ngrams

    models, weights = dict(model.language_models), dict(model.weights)
    share = weights.get(WORD_MODEL, 1.0) / (len(arpa_files) + (WORD_MODEL in models))
    weights[WORD_MODEL] = share
    for file in arpa_files:
        name = f"{WORD_MODEL}:{Path(file).name}"
        while name in models:
            name += "'"
        models[name], weights[name] = compile_ngrams(read_arpa(file, encoding)), share
    return replace(model, language_models=models, weights=weights)


def build_cascade(
    model: Model, rules: Grammar = _NO_GRAMMAR, suggestions: Grammar = _NO_GRAMMAR
) -> Cascade:
    """The model's cascade. What training has not weighed is a person's rule, and wins."""
    grammar = merge([model.grammar, rules, suggestions])
    closed = model.source_text.closed_words
    cascade = compile_cascade(
        grammar,
        model.symbols,
        standings=_Ranks(model, rules, suggestions),
        split=model.target_text.split,
        learned=model.learned,
        learned_edits=[edit for edit in model.learned_edits if _is_harmless(edit, closed)],
        context=model.context,
    )
    _bar_unfaithful(cascade, model)
    for label in holding_labels(grammar) | agreeing_labels(grammar):
        if (symbol := cascade.symbols.ids.get(category_symbol(label))) is not None:
            cascade.alphabet.roles["holds_value"][symbol] = True
    names = {background_label(n): corpus.name for n, corpus in enumerate(model.background, 1)}
    return replace(cascade, corpora=names)


class _Ranks:
    """See `compile_cascade`. It looks at no pattern until it is asked about one."""

    def __init__(self, model: Model, rules: Grammar, suggestions: Grammar) -> None:
        self._weighed, self._has_learned = model.standings, model.learned is not None
        self._rules, self._suggestions = rules, suggestions

    def __repr__(self) -> str:
        sides = self._suggestions.patterns and (self._rules.patterns, self._suggestions.patterns)
        return repr((self._weighed, self._has_rivals, sides))

    def __call__(self, written: Pattern | Export) -> Standing:
        if (weighed := self._weighed.get(written)) is not None:
            return weighed
        competing = self._competing_exports if isinstance(written, Export) else self._competing
        return Standing(RULE if self._has_rivals and written not in competing else GRAMMAR)

    @cached_property
    def _has_rivals(self) -> bool:
        return self._has_learned or bool(self._competing_exports or self._competing)

    @cached_property
    def _competing(self) -> set[Pattern]:
        suggested = set(self._suggestions.patterns)
        return suggested and suggested.difference(self._rules.patterns)

    @cached_property
    def _competing_exports(self) -> set[Export]:
        return {*self._suggestions.exports} - {*self._rules.exports}


def check_can_learn(model: Model) -> None:
    if model.learned is not None and model.word_links is None:
        cause = (
            "this model has no word links and no training text, which it needs in order to learn"
        )
        advice = "it is of an earlier format; train it again from its corpus with this release"
        raise InputError(f"{cause}: {advice}", Place(str(model.folder)))


def neural_rescorer(model: Model) -> "NeuralRescorer | None":
    """None also if its weight is 0, which is how a model does without PyTorch."""
    if model.neural is None or not model.weights.get(NAMES[NEURAL]):
        return None
    from cascade.neural.scorer import require_torch
    from cascade.search.rescore.neural import NeuralRescorer

    require_torch("the neural scorer of this model", Place(str(model.folder)))
    return NeuralRescorer(model.neural)


def _is_harmless(edit: Edit, closed: ClosedWords) -> bool:
    words = filter(None, (edit.word, edit.other))
    return not any(guard_of(w) or closed.is_number(w) or closed.is_negation(w) for w in words)


def _bar_unfaithful(cascade: Cascade, model: Model) -> None:
    """Induced patterns stay in the model's grammar, where a person may mend them."""
    barred, written = cascade.alphabet.barred, cascade.written
    barred[np.array(model.barred, np.int64)] = True
    induced = np.flatnonzero(cascade.tables.patterns["origin"][cascade.first_written :] == INDUCED)
    if len(induced):
        texts = model.source_text, model.target_text
        barred[cascade.first_written + induced] = unfaithful_patterns(
            [written[n] for n in induced.tolist()], model.conservation, texts
        )


def word_surprise(model: Model) -> Callable[[str], float]:
    """-ln p of a target word out of context."""
    ngrams = model.language_models.get(WORD_MODEL)

    @lru_cache(1 << 16)
    def surprise(word: str) -> float:
        if ngrams is None:
            return 0.0
        return float(ngrams.automata.arcs["cost"][ngrams.word_ids([ngram_word(word)])[0]])

    return surprise


def spelled(model: Model, words: Sequence[str], source: str | Tokens) -> str:
    """Target tokens as running text, cased and spaced as a translation of `source`."""
    tokens = model.source_text.scan(source) if isinstance(source, str) else source
    return model.target_text.join(glued(words), tokens, model.source_text.casing)
