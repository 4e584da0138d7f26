"""What a pipeline is made from, and what all its members share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from hashlib import sha256
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.packed import derived
from cascade.grammar.written_words import WrittenWords
from cascade.model.model import Model, build_cascade, neural_rescorer
from cascade.model.word_forms import SOURCE, TARGET, morphology_of
from cascade.morphology.morphology import Morphology
from cascade.search.decoder import DEFAULT_BEAM, Decoder, SearchSettings
from cascade.search.features import Feature
from cascade.search.tables.phrases import PhraseTable
from cascade.translate.knowledge.translation_memory import TranslationMemory
from cascade.translate.sentences.builder import SentenceBuilder
from cascade.translate.sentences.guessing import Guesser
from cascade.translate.sentences.matches import Matcher
from cascade.translate.sentences.readings import WordReader

if TYPE_CHECKING:
    from cascade.engines.drafter import Drafter
    from cascade.translate.knowledge.glossary import Glossary
    from cascade.translate.knowledge.paradigms import Paradigms
    from cascade.translate.knowledge.term_forms import TermForms


class Setup(NamedTuple):
    """A model, what a person has put on top of it, and the options of `Translator`."""

    model: Model
    rules: Grammar = Grammar()
    suggestions: Grammar = Grammar()
    terms: Sequence[Pair] = ()
    lm_scale: float = 1.0
    beam: int = DEFAULT_BEAM
    edits: int = 1
    stored: bool = True
    keep: tuple[str, ...] = ()
    engine: "Drafter | None" = None


class Resources:
    """The compiled model and its indexes. Given a `memory`, it shares that one's corrections."""

    def __init__(
        self, setup: Setup, offer_features: Sequence[Feature], memory: TranslationMemory | None
    ) -> None:
        self.setup, self.model, self._offer_features = setup, setup.model, offer_features
        model, self.settings = setup.model, setup.model.settings.translating
        self.translates_prose = model.learned is not None or setup.engine is not None
        self.grammar = merge([model.grammar, setup.rules, setup.suggestions])
        self.cascade = build_cascade(model, setup.rules, setup.suggestions)
        self.phrases = PhraseTable(model.learned, model.symbols)
        text = model.source_text
        if self.grammar.levels:
            text = text.cutting_at(WrittenWords(self.grammar).cut)
        self._source_forms, self._target_forms = (
            cache(partial(morphology_of, model, side)) for side in (SOURCE, TARGET)
        )
        self.guesser = None
        if setup.edits:
            closed = text.closed_words, model.target_text.closed_words
            self.guesser = Guesser(
                model.known_words,
                self.phrases.best,
                self._source_forms,
                *closed,
                self.settings.guesses,
            )
        self.memory = TranslationMemory(model, text) if memory is None else memory
        reader = WordReader(
            text, model.known_words, self.grammar, self.guesser, self.settings.cases
        )
        matcher = Matcher(self.cascade, len(model.learned.levels) if model.learned else 0)
        self.builder = SentenceBuilder(text, model.conservation, reader, matcher, self.memory.knows)
        if memory is None:
            self.memory.restore_all(model.corrections, self.builder.categories_in, self._reading)
        self.set_weights(model.weights)

    def _reading(self) -> object:
        """Return all that decides what the grammar reads in a text, wherever its files lie."""
        from cascade.grammar.syntax.writing import format_grammar

        grammar, checksums = self.grammar, self.model.origin.checksums
        parts = grammar.patterns, grammar.edits, grammar.values, grammar.traits
        lines = derived("digest", parts, lambda: sha256(format_grammar(grammar).encode()).digest())
        exports = [(export.label, export.mode, export.digest) for export in grammar.exports]
        return sorted(checksums.items()), lines, exports, self.guesser is not None

    def set_weights(self, weights: Mapping[str, float]) -> None:
        """Search with these weights from now on. No search may be running."""
        setup, model, models = self.setup, self.model, self.model.language_models
        if weights is not model.weights:
            self.setup = setup._replace(model=replace(model, weights=weights))
        scaled = {name: w * setup.lm_scale if name in models else w for name, w in weights.items()}
        # A draft's slots need the runs of segments that swaps bring about.
        swap = model.swap or model.settings.training.swap_span * (setup.engine is not None)
        search = SearchSettings(setup.beam, setup.edits, swap, model.source_model is not None)
        neural = neural_rescorer(model)
        self.decoder = Decoder(self.cascade, scaled, models, search, neural, self._offer_features)

    def is_noun(self, word: str) -> bool:
        """Return whether a number beside the source word belongs to it, as to a noun or a name."""
        key = word.lower()
        is_listed = key in self._nouns or (len(key) > 4 and key[:-1] in self._nouns)
        is_name = word[0].isupper() and self.phrases.best(word) == (word,)
        return is_listed or (len(key) > 1 and (is_name or not self.builder.knows(word)))

    @cached_property
    def _nouns(self) -> frozenset[str]:
        return frozenset(self.model.conservation.nouns)

    @property
    def target_forms(self) -> Morphology:
        return self._target_forms()

    @cached_property
    def term_forms(self) -> "TermForms":
        from cascade.translate.knowledge.term_forms import TermForms

        return TermForms(self.model, self._source_forms, self._target_forms)

    @cached_property
    def glossary(self) -> "Glossary":
        from cascade.translate.knowledge.glossary import Glossary

        return Glossary(self.setup.terms, self.model, self.builder, self.term_forms)

    @cached_property
    def paradigms(self) -> "Paradigms":
        from cascade.translate.knowledge.paradigms import Paradigms

        return Paradigms(self.model.pairs, self._target_forms, self.settings.plurals)


class Member:
    """A transform, a source of edges or a requirement. Threads share it."""

    is_active = True  # A member that has nothing to do for this setup turns this off.

    def __init__(self, resources: Resources) -> None:
        self.resources = resources


Kind = TypeVar("Kind", bound=Member)


def overriding(method: Callable[..., object], members: Iterable[Kind]) -> list[Kind]:
    """Return the members that have their own version of a method. The others need no call."""
    return [each for each in members if getattr(type(each), method.__name__) is not method]
