"""Loads what a person puts on top of a model: rules, suggestions and glossaries."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar
from cascade.model.model import Model, in_tokens_of, labels_of
from cascade.support.paths import Paths, as_paths


class Additions(NamedTuple):
    rules: Grammar = Grammar()
    suggestions: Grammar = Grammar()
    terms: Sequence[Pair] = ()


def load_additions(
    model: Model,
    grammars: Paths,
    suggestions: Paths,
    glossary: Paths,
    indir: str | Path | None,
    encoding: str | None,
    reverse: bool = False,
) -> Additions:
    def load(paths: Paths) -> Grammar:
        if not paths:
            return Grammar()
        from cascade.grammar.syntax.loading import load_grammar

        known = labels_of(model)
        grammar = load_grammar(*as_paths(paths), indir=indir, known_labels=known, encoding=encoding)
        return in_tokens_of(model, grammar.reversed() if reverse else grammar)

    terms = []
    for path in as_paths(glossary):
        # Its readers would slow every start.
        from cascade.formats.dictionaries.reading import read_dictionary

        terms += read_dictionary(path, encoding, model.languages)
    return Additions(load(grammars), load(suggestions), tuple(terms))
