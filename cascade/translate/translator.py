"""Translating text with a model, a grammar or both."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar, merge
from cascade.model.correction import Correction
from cascade.model.disk.storage import load_model
from cascade.model.model import (
    Model,
    build_cascade,
    check_can_learn,
    neural_rescorer,
    with_language_models,
)
from cascade.search.decoder import DEFAULT_BEAM, Best, Decoder, SearchSettings
from cascade.search.features import Feature
from cascade.search.lattice import Lattice
from cascade.support.errors import InputError
from cascade.support.parallel.shards import Portable, batches, run_in_order
from cascade.support.paths import Paths, as_paths
from cascade.text.conventions import Conventions
from cascade.translate.additions import load_additions
from cascade.translate.completing import Completer
from cascade.translate.confidence import Signals, confidence_of, signals_of
from cascade.translate.doubts import Doubter, assess_stored, combined, with_slips
from cascade.translate.nbest import best_lines, best_sentences
from cascade.translate.plan.alternatives import check_length
from cascade.translate.plan.parts import Part, Plan, Sentence
from cascade.translate.plan.planner import Planner
from cascade.translate.plan.recall import Recall, checked_pair
from cascade.translate.plan.terms import Glossary, Term
from cascade.translate.plan.values import SourceValue
from cascade.translate.plural_forms import Inflector
from cascade.translate.translation import Assessment, Doubt, Translation

BATCH = 32
OFFERED = Feature("correction", 1.0, True), Feature("glossary", 1.0, True)


class _Parts(NamedTuple):
    model: Model
    rules: Grammar
    suggestions: Grammar
    lm_scale: float
    settings: SearchSettings
    stored: bool
    terms: Sequence[Pair]


class Searched(NamedTuple):
    """A sentence under its final constraints, its translation, and the values that it lacks."""

    sentence: Sentence
    best: Best
    lost: list[SourceValue]


class Translator:
    """Translates with a model, with grammars alone, or with grammars on top of a model.

    Args:
        model: a `Model`, or the path of its folder.
        grammars: `.grm` files, folders or shipped names. On a model, their rules win.
        suggestions: more grammars, whose patterns only compete with what was learned.
        glossary: tables whose first two columns hold terms that a translation must have.
        reverse: use the grammars from target to source.
        indir: where else `grammars` look for their files.
        tokenized: without a model, split on white space and change nothing.
        language_models: ARPA files to use beside the model's own.
        lm_scale: a factor on the weight of every language model.
        edits: the most insertions, deletions and substitutions in one pattern match. With 0,
            nothing is guessed about unknown words either.
        beam: more is slower and makes fewer search errors; 0 searches everything.
        stored: give a source that stands in the training text the translation that it has there.
        encoding: of the grammars, glossaries and ARPA files, if not UTF-8.

    Threads may share a translator, also while one of them teaches it.
    """

    def __init__(
        self,
        model: Model | str | Path | None = None,
        grammars: Paths = (),
        *,
        suggestions: Paths = (),
        glossary: Paths = (),
        reverse: bool = False,
        indir: str | Path | None = None,
        tokenized: bool = False,
        language_models: Paths = (),
        lm_scale: float = 1.0,
        edits: int = 1,
        beam: int = DEFAULT_BEAM,
        stored: bool = True,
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
        rules, competing, terms = load_additions(
            given, grammars, suggestions, glossary, indir, encoding, reverse
        )
        settings = SearchSettings(beam, edits, given.swap, given.source_model is not None)
        self.__setstate__(_Parts(given, rules, competing, lm_scale, settings, stored, terms))

    def __getstate__(self) -> "_Parts":
        """What a worker of a cluster needs in order to build the same translator."""
        return self._parts._replace(model=replace(self._model, corrections=self._corrections))

    def __setstate__(self, parts: "_Parts", recall: Recall | None = None) -> None:
        model, rules, suggestions, scale, settings, stored, terms = self._parts = parts
        written, models = merge([model.grammar, rules, suggestions]), model.language_models
        weights = {name: w * scale if name in models else w for name, w in model.weights.items()}
        cascade = build_cascade(model, rules, suggestions)
        self._model = model
        self._planner = Planner(
            model, cascade, written, guesses=settings.edits > 0, stored=stored, recall=recall
        )
        self._glossary = Glossary(terms, model, self._planner.phrases) if terms else None
        self._decoder = Decoder(cascade, weights, models, settings, neural_rescorer(model), OFFERED)
        self._doubter = Doubter(model.known_words, cascade.symbols.words)

    @property
    def _corrections(self) -> list[Correction]:
        return list(self._planner.recall.experience.corrections)

    @cached_property
    def _completer(self) -> Completer:
        return Completer(self._model, self._decoder)

    @cached_property
    def _inflector(self) -> Inflector:
        return Inflector(self._model.pairs)

    def _varied(self, **changes: Any) -> "Translator":
        other = Translator.__new__(Translator)
        other.__setstate__(self._parts._replace(**changes), self._planner.recall)
        return other

    def _with_rules(self, more: Grammar) -> "Translator":
        return self._varied(rules=merge([self._parts.rules, more]))

    def translate(self, source: str | Lattice) -> str:
        """The best translation of one line or one word lattice."""
        return self._assess_batch([source])[0].text

    def translate_all(
        self, sources: Iterable[str | Lattice], *, jobs: int | None = None
    ) -> Iterator[str]:
        """The best translation of each, in order, on `jobs` threads (default: all cores)."""
        return (assessment.text for assessment in self._assess_all(sources, jobs, rated=False))

    def assess(self, source: str | Lattice) -> Assessment:
        """The best translation, with its doubts and a confidence."""
        return self._assess_batch([source], rated=True)[0]

    def assess_all(
        self, sources: Iterable[str | Lattice], *, jobs: int | None = None
    ) -> Iterator[Assessment]:
        """Like `translate_all`, with doubts and confidences."""
        return self._assess_all(sources, jobs, rated=True)

    def _assess_all(
        self, sources: Iterable[str | Lattice], jobs: int | None, rated: bool
    ) -> Iterator[Assessment]:
        work = Portable(Translator._assess_batch, self, rated=rated)
        return chain.from_iterable(run_in_order(work, batches(sources, BATCH), jobs))

    def learn(self, source: str, target: str) -> None:
        """Use this pair from now on: whole, and its words and phrases. Nothing is written."""
        check_can_learn(self._model)
        self._planner.learn(checked_pair((source, target)))

    def complete(self, source: str, prefix: str) -> str:
        """The best whole translation that starts with the text `prefix`."""
        check_length(len(prefix), "characters")
        planner, translation = self._with_terms(source, self._assess_plain([source])[0])
        return self._completer.completed(planner, source, translation.text, prefix)

    def nbest(self, source: str | Lattice, count: int) -> list[Translation]:
        """Up to `count` distinct translations, best first."""
        if count < 1:
            raise InputError("ask for at least one translation")
        plan = self._plan(source)
        lists = [self._best_of_part(part, count) for part in plan.parts]
        return best_lines(self._planner, plan, lists, count)

    def _best_of_part(self, part: Part, count: int) -> list[Translation]:
        if part.mark:
            return [Translation(part.mark, 0.0)]
        (searched,) = self._search([part.sentence or self._planner.sentence(part.source)])
        found = best_sentences(self._planner, self._decoder, searched.sentence, count)
        # Like a rule, a stored translation wins whatever the scores are.
        return [Translation(part.stored.text, found[0].score), *found] if part.stored else found

    def _plan(self, source: str | Lattice) -> Plan:
        """The one that gives the translation."""
        if self._glossary is None:
            return self._planner.plan(source)
        return self._with_terms(source, self._assess_plain([source])[0])[0].plan(source)

    def _assess_batch(
        self, sources: Sequence[str | Lattice], rated: bool = False
    ) -> list[Assessment]:
        """Unless it is `rated`, which takes a second search, the confidence means nothing."""
        found = self._assess_plain(sources, rated)
        if self._glossary is None:
            return found
        return [self._with_terms(*each, rated)[1] for each in zip(sources, found, strict=True)]

    def _with_terms(
        self, source: str | Lattice, found: Assessment, rated: bool = False
    ) -> tuple[Planner, Assessment]:
        """To bring one term in may lose another, which is then enforced as well."""
        planner, enforced = self._planner, set[Term]()
        while self._glossary and (lacking := self._lacking(source, found.text)):
            if enforced.issuperset(lacking):
                doubts = (Doubt("term", term.source) for term in lacking)
                return planner, replace(found, doubts=(*found.doubts, *doubts))
            enforced.update(lacking)
            planner = self._planner.enforcing(self._glossary.only(frozenset(enforced)))
            (found,) = self._assess_plain([source], rated, planner)
        return planner, found

    def _lacking(self, source: str | Lattice, translation: str) -> list[Term]:
        if self._glossary is None:
            return []
        readings = self._planner.enforcing(self._glossary).readings_of(source)
        return self._glossary.lacking(readings, translation)

    def _assess_plain(
        self, sources: Sequence[str | Lattice], rated: bool = False, planner: Planner | None = None
    ) -> list[Assessment]:
        plans = list(map((planner or self._planner).plan, sources))
        sentences = [part.sentence for plan in plans for part in plan.parts if part.sentence]
        results = chain.from_iterable(map(self._search, batches(sentences, BATCH)))
        return [self._assess_plan(plan, results, rated) for plan in plans]

    def _search(self, sentences: Sequence[Sentence]) -> list[Searched]:
        """A sentence that loses a value is searched again, with that value bound to the grammar."""
        found = self._decoder.translate([each.task for each in sentences])
        results = []
        for sentence, best in zip(sentences, found, strict=True):
            missing = self._planner.keeper.lost(sentence.values, best.words, trusts_parts=False)
            lost = missing and self._planner.keeper.lost(sentence.values, best.words)
            spans = [sentence.values.in_lattice(value.segment) for value in lost]
            if lost and (bound := sentence.constraints.binding(spans)) != sentence.constraints:
                results += self._search([replace(sentence, constraints=bound)])
            else:
                results.append(Searched(sentence, best, missing))
        return results

    def _assess_plan(self, plan: Plan, results: Iterator[Searched], rated: bool) -> Assessment:
        parts = [with_slips(self._assess_part(p, results, rated), p.slips) for p in plan.parts]
        return combined(parts, self._planner.writer.assemble(plan, [part.text for part in parts]))

    def _assess_part(self, part: Part, results: Iterator[Searched], rated: bool) -> Assessment:
        if part.stored:
            return assess_stored(part.source, part.stored)
        if part.sentence is None:
            return Assessment(part.mark, (), 1.0)
        sentence, best, lost = searched = next(results)
        if not sentence.arcs:
            return Assessment("", (), 1.0)
        doubts = tuple(self._doubter.doubts(sentence, best, lost))
        confidence = confidence_of(self._signals(searched), self._model.confidence) if rated else 0
        return Assessment(self._planner.writer.spell(sentence, best.words), doubts, confidence)

    def _signals(self, searched: Searched) -> Signals:
        sentence, best, _ = searched
        doubts = self._doubter.doubts(*searched)
        return signals_of(self._decoder, sentence, best.words, doubts)
