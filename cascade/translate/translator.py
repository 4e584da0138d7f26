"""The public face of the pipeline."""

from collections.abc import Iterable, Iterator
from copy import copy
from pathlib import Path

from cascade.model.disk.storage import load_model
from cascade.model.model import Model, empty_model, with_language_models
from cascade.search.decoder import DEFAULT_BEAM
from cascade.search.lattice import Lattice
from cascade.support.errors import InputError
from cascade.support.paths import Paths, as_paths
from cascade.text.markup.kept import checked_expressions
from cascade.translate.additions import load_additions
from cascade.translate.drafts.opening import names_engine, with_engine
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request
from cascade.translate.resources import Setup
from cascade.translate.translation import Assessment, Translation


class Translator:
    """Translates with a model, with grammars alone, or with grammars on top of a model.

    Args:
        model: a `Model`, or the path of its folder.
        grammars: `.grm` files, folders or shipped names. On a model, their rules win.
        suggestions: more grammars, whose patterns only compete with what was learned.
        glossary: tables of the terms that a translation must have.
        engine: the spec of another translator whose drafts to use, such as "hf:NAME". "none" does
            without the one that the model keeps.
        languages: the two codes that the engine is told, where no model gives them.
        keep: regular expressions for your own placeholders, beside those that the model keeps.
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
        engine: str | None = None,
        languages: tuple[str, str] | None = None,
        keep: str | Iterable[str] = (),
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
        if model is None and not (grammars or suggestions or names_engine(engine)):
            raise InputError("give a model, a grammar or both")
        if reverse and not grammars and not suggestions:
            raise InputError("only a grammar can be reversed; train a model in the other direction")
        if beam < 0 or edits < 0 or not 0 <= lm_scale < 1e6:
            raise InputError("the beam, the edits and the scale cannot be negative")
        if model is None:
            model = empty_model(languages, tokenized)
        elif not isinstance(model, Model):
            model = load_model(model)

        model, drafter = with_engine(model, engine, languages)
        given = with_language_models(model, as_paths(language_models), encoding)
        additions = load_additions(given, grammars, suggestions, glossary, indir, encoding, reverse)
        setup = Setup(given, *additions, lm_scale, beam, edits, stored)
        self._pipeline = Pipeline(setup._replace(keep=checked_expressions(keep), engine=drafter))

    def translate(self, source: str | Lattice) -> str:
        """Return the best translation of one line or one word lattice."""
        return self._pipeline.assess([Request(source)])[0].text

    def translate_all(
        self, sources: Iterable[str | Lattice], *, jobs: int | None = None
    ) -> Iterator[str]:
        """Yield the best translation of each source, using `jobs` threads (default: all cores)."""
        return (best.text for best in self._pipeline.assess_all(map(Request, sources), jobs))

    def assess(self, source: str | Lattice) -> Assessment:
        """Return the best translation with its doubts and its confidence."""
        return self._pipeline.assess([Request(source, wants_confidence=True)])[0]

    def assess_all(
        self, sources: Iterable[str | Lattice], *, jobs: int | None = None
    ) -> Iterator[Assessment]:
        """Do as `translate_all` does, but yield each translation with its doubts and confidence."""
        requests = (Request(source, wants_confidence=True) for source in sources)
        return self._pipeline.assess_all(requests, jobs)

    def adapted_to(self, sources: Iterable[str], *, jobs: int | None = None) -> "Translator":
        """Return a translator for a second pass over these lines. The model needs a background.

        It has n-grams of the training text that is most like the lines' first translations.
        """
        from cascade.translate.adapting import adapted  # It would slow every start.

        other = copy(self)
        other._pipeline = adapted(self._pipeline, map(Request, sources), jobs)
        return other

    def learn(self, source: str, target: str) -> None:
        """Use this pair from now on, both whole and for its words and phrases. Nothing is saved."""
        self._pipeline.learn((source, target))

    def complete(self, source: str, prefix: str) -> str:
        """Return the best whole translation that starts with the text `prefix`."""
        return self._pipeline.assess([Request(source, prefix=prefix)])[0].text

    def nbest(self, source: str | Lattice, count: int) -> list[Translation]:
        """Return up to `count` distinct translations, the best one first."""
        if count < 1:
            raise InputError("ask for at least one translation")
        (result,) = self._pipeline.run([Request(source, count, wants_scores=True)])
        return [Translation(candidate.text, candidate.score) for candidate in result]


def pipeline_of(translator: Translator) -> Pipeline:
    """Return a translator's pipeline. This is for our own packages, and no part of the API."""
    return translator._pipeline
