"""Translating text with a model, a grammar or both."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.loading import load_grammar
from cascade.model.alternatives import Alternatives, check_length
from cascade.model.model import Model, build_cascade, in_tokens_of, labels_of, with_language_models
from cascade.model.storage import load_model
from cascade.model.translation import Translation
from cascade.search.decoder import DEFAULT_BEAM, Decoder, Found, Search, SearchSettings
from cascade.search.features import RULE_WORDS
from cascade.search.lattice import Arc, Lattice
from cascade.support.arrays import Doubles
from cascade.support.errors import InputError
from cascade.support.paths import Paths, as_paths
from cascade.support.shards import Portable, batches, run_in_order
from cascade.text.conventions import Conventions
from cascade.text.known_words import KnownWords

BATCH = 32


class _Parts(NamedTuple):
    model: Model
    rules: Grammar
    suggestions: Grammar
    lm_scale: float
    settings: SearchSettings


class Translator:
    """Translates with a model, with grammars alone, or with grammars on top of a model.

    Args:
        model: a `Model`, or the path of its folder.
        grammars: `.grm` files, folders or shipped names. On a model, their rules win.
        suggestions: more grammars, whose patterns only compete with what was learned.
        reverse: use the grammars from target to source.
        indir: where else `grammars` look for their files.
        tokenized: without a model, split on white space and change nothing.
        language_models: ARPA files to use beside the model's own.
        lm_scale: a factor on the weight of every language model.
        edits: the most insertions, deletions and substitutions in one pattern match. With 0,
            nothing is guessed about unknown words either.
        beam: more is slower and makes fewer search errors; 0 searches everything.
        encoding: of the grammars and ARPA files, if not UTF-8.

    Threads may share a translator.
    """

    def __init__(
        self,
        model: Model | str | Path | None = None,
        grammars: Paths = (),
        *,
        suggestions: Paths = (),
        reverse: bool = False,
        indir: str | Path | None = None,
        tokenized: bool = False,
        language_models: Paths = (),
        lm_scale: float = 1.0,
        edits: int = 1,
        beam: int = DEFAULT_BEAM,
        encoding: str | None = None,
    ) -> None:
        if model is None and not grammars and not suggestions:
            raise InputError("give a model, a grammar or both")
        if reverse and not grammars and not suggestions:
            raise InputError("only a grammar can be reversed; train a model in the other direction")
        if beam < 0 or edits < 0 or not 0 <= lm_scale < 1e6:
            raise InputError("the beam, the edits and the scale cannot be negative")
        if model is None:
            text = Conventions.verbatim() if tokenized else Conventions()
            model = Model(text, text)
        elif not isinstance(model, Model):
            model = load_model(model)

        given = with_language_models(model, as_paths(language_models), encoding)

        def load(paths: Paths) -> Grammar:
            if not paths:
                return Grammar()
            known = labels_of(given)
            grammar = load_grammar(
                *as_paths(paths), indir=indir, known_labels=known, encoding=encoding
            )
            return in_tokens_of(given, grammar.reversed() if reverse else grammar)

        settings = SearchSettings(beam, edits, given.swap)
        self.__setstate__(_Parts(given, load(grammars), load(suggestions), lm_scale, settings))

    def __getstate__(self) -> "_Parts":
        """What a worker of a cluster needs in order to build the same translator."""
        return self._parts

    def __setstate__(self, parts: "_Parts") -> None:
        model, rules, suggestions, scale, settings = self._parts = parts
        written, models = merge([model.grammar, rules, suggestions]), model.language_models
        known = model.known_words if settings.edits else KnownWords()
        weights = {name: w * scale if name in models else w for name, w in model.weights.items()}
        self._model = model
        self._alternatives = Alternatives(model.source_text, known, written)
        self._decoder = Decoder(build_cascade(model, rules, suggestions), weights, models, settings)

    def translate(self, source: str | Lattice) -> str:
        """The best translation of one line or one word lattice."""
        return self._translate_batch([source])[0]

    def translate_all(
        self, sources: Iterable[str | Lattice], *, jobs: int | None = None
    ) -> Iterator[str]:
        """The best translation of each, in order, on `jobs` threads (default: all cores)."""
        work = Portable(Translator._translate_batch, self)
        return chain.from_iterable(run_in_order(work, batches(sources, BATCH), jobs))

    def _translate_batch(self, sources: Sequence[str | Lattice]) -> list[str]:
        found = self._decoder.translate([self._arcs(source) for source in sources])
        lines = (source if isinstance(source, str) else "" for source in sources)
        return list(map(self._model.target_text.join, found, lines))

    def nbest(self, source: str | Lattice, count: int) -> list[Translation]:
        """Up to `count` distinct translations, best first."""
        if count < 1:
            raise InputError("ask for at least one translation")
        line = source if isinstance(source, str) else ""
        return self._decoder.run(self._arcs(source), lambda search: self._read(search, line, count))

    def _arcs(self, source: str | Lattice) -> Sequence[Arc]:
        if isinstance(source, Lattice):
            check_length(len(source.arcs), "arcs")
            return source.arcs
        return self._alternatives.arcs(source)

    def _read(self, search: Search, line: str, count: int) -> list[Translation]:
        found, weights = search.best(count), self._decoder.weights
        # The reward for obeying rules is no evidence: only what falls short of the best counts.
        reward = found.features[0, RULE_WORDS] * np.eye(len(weights))[RULE_WORDS]
        best = self._listed(search, found, reward, line)
        if len(best) < count:
            # The usual beam is set for the best alone, which stays the first as in `translate`.
            more = self._listed(
                search, search.best(count, search.beam.widened(count)), reward, line
            )
            best += [each for each in more if each.score <= best[0].score]
        distinct: dict[str, Translation] = {}
        for each in sorted(best, key=lambda each: -each.score):
            distinct.setdefault(each.text, each)
        return list(distinct.values())[:count]

    def _listed(
        self, search: Search, found: Found, reward: Doubles, line: str
    ) -> list[Translation]:
        costs = ((found.features - reward) * self._decoder.weights).sum(1).tolist()
        join = self._model.target_text.join
        return [
            Translation(join(search.spell(found.words.row(rank)), line), 0.0 - cost)
            for rank, cost in enumerate(costs)
        ]
