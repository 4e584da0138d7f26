"""Applies one category of a grammar to a whole line."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import chain, islice, pairwise, product
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING

from cascade.grammar.features import view_of
from cascade.grammar.grammar import Grammar
from cascade.grammar.rewrites import Rewriter
from cascade.grammar.symbols import category_symbol
from cascade.grammar.syntax.checking import syntax_hint
from cascade.grammar.syntax.loading import load_grammar, load_view
from cascade.model.model import Model, in_tokens_of
from cascade.search.lattice import Arc, sentence_arcs
from cascade.settings.translating import CaseSettings
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log
from cascade.text.conventions import Conventions
from cascade.text.known_words import KnownWords
from cascade.text.tokenizer import TAG_SPACE, run_together
from cascade.translate.sentences.readings import Readings, WordReader
from cascade.translate.translation import Translation

if TYPE_CHECKING:
    from cascade.search.decoder import Decoder, Search

MOST_SPELLINGS = 256


@dataclass(frozen=True)
class Reading:
    """A category's outputs, and where the patterns and exports of all its parses were written."""

    outputs: Sequence[Translation] = ()
    reached: frozenset[Place | None] = frozenset()


class Categories:
    """Reads a line as it is spaced, and failing that in all the ways that `translate` would.

    A grammar that `is_reversed` writes its source sides, where `l' hôtel` stands for `l'hôtel`.
    So its outputs are always spaced as a translation is.
    """

    def __init__(self, grammar: Grammar, is_reversed: bool = False) -> None:
        self.grammar, self._is_reversed = grammar, is_reversed
        self._with_patterns = grammar.labels
        self._text, self._rewriter = Conventions(), Rewriter(grammar)

    @cached_property
    def backward(self) -> "Categories":
        """The categories of the reversed grammar."""
        return Categories(self.grammar.reversed(), is_reversed=True)

    def check_label(self, label: str) -> str:
        label = label.removeprefix("@")
        if label not in self.grammar.level_of:
            known = sorted(each for each in self.grammar.level_of if not view_of(each))
            close = get_close_matches(label.upper(), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"it has {', '.join(known) or 'none'}"
            raise InputError(f"the grammar has no category {label}; {hint}")
        return label

    def read(self, label: str, line: str, count: int = 1) -> Reading:
        if label not in self._with_patterns:
            texts = dict.fromkeys(chain([line, " ".join(line.split())], self._spellings(line)))
            readings = (self._read_by_exports(label, text, count) for text in texts)
            return next((reading for reading in readings if reading.outputs), Reading())
        join = self._joined if self._is_reversed else self._spaced
        reading = _parse(self._as_spaced, label, sentence_arcs(line.split()), count, join)
        if reading.outputs:
            return reading
        return _parse(self._tokenized, label, self._readings(line).arcs, count, self._joined)

    def _spaced(self, tokens: list[str]) -> str:
        return " ".join(word for word in self._rewriter.rewritten(tokens) if word != TAG_SPACE)

    def _joined(self, tokens: list[str]) -> str:
        return self._text.spacing.join(self._rewriter.rewritten(tokens))

    def _readings(self, line: str) -> Readings:
        return self._reader.readings(self._text.scan(line))

    def _spellings(self, line: str) -> Iterator[str]:
        """Each choice of one form for each token."""
        arcs, starts, _ = self._readings(line)
        columns = [[a.word for a in arcs if (a.start, a.end) == span] for span in pairwise(starts)]
        for words in islice(product(*columns), MOST_SPELLINGS):
            yield from (" ".join(words), run_together(words))

    def _read_by_exports(self, label: str, text: str, count: int) -> Reading:
        exports = [export for export in self.grammar.exports if export.label == label]
        found = [(cost, out, e.place) for e in exports for out, cost in e.outputs(text, count)]
        best: dict[str, Translation] = {}
        for cost, output, _ in sorted(found, key=lambda each: each[0]):
            best.setdefault(output, Translation(output, 0.0 - cost))
        return Reading(list(best.values())[:count], frozenset(place for _, _, place in found))

    @cached_property
    def _as_spaced(self) -> "Decoder":
        return _decoder(self.grammar, str.split)

    @cached_property
    def _tokenized(self) -> "Decoder":
        return _decoder(self._in_tokens, self._text.split)

    @cached_property
    def _in_tokens(self) -> Grammar:
        return in_tokens_of(Model(self._text, self._text), replace(self.grammar, cases=()))

    @cached_property
    def _reader(self) -> WordReader:
        return WordReader(self._text, KnownWords(), self._in_tokens, None, CaseSettings())


def _decoder(grammar: Grammar, split: Callable[[str], list[str]]) -> "Decoder":
    from cascade.search.decoder import Decoder, SearchSettings
    from cascade.search.features import GRAMMAR_WEIGHTS
    from cascade.search.tables.cascade import compile_cascade

    cascade = compile_cascade(grammar, split=split)
    cascade.alphabet.roles["fills_slots"] = True
    return Decoder(cascade, GRAMMAR_WEIGHTS, {}, SearchSettings(beam=1000, is_pruned=False))


def _parse(
    decoder: "Decoder", label: str, arcs: list[Arc], count: int, join: Callable[[list[str]], str]
) -> Reading:
    from cascade.search.encoding import Task
    from cascade.search.parse.one_category import aim_at_category

    symbol = decoder.cascade.symbols.ids.get(category_symbol(label))

    def read(search: "Search") -> Reading:
        if symbol is None or not aim_at_category(search.graph, symbol):
            return Reading()
        found = search.best(count)
        outputs = [
            Translation(join(search.spell(found.words.row(rank))), 0.0 - cost)
            for rank, cost in enumerate((found.features @ decoder.weights).tolist())
        ]
        return Reading(outputs, _places_reached(search))

    return decoder.run(Task(arcs), read)


def _places_reached(search: "Search") -> frozenset[Place | None]:
    graph, rows = search.graph, set()
    nodes = graph.nodes[: graph.sizes[0]["nodes"]]
    for edge in nodes["first_edge"][nodes["outside"] < inf].tolist():
        while edge >= 0:
            *_, first, count, edge, _ = graph.edges[edge].tolist()
            rows.update(graph.choices["pattern"][first : first + count].tolist())
    return frozenset(search.decoder.cascade.written[row].place for row in rows if row >= 0)


class Category:
    """One category of a grammar, as a function from a line to its outputs.

    Args:
        grammar: `.grm` files, folders, FAR files or a shipped name.
        label: the category, with or without its `@`. It may demand features, as `N[case=gen]` does.
        reverse: read targets and write sources.
        indir: where else the grammar looks for its files.
        encoding: of the grammar, if not UTF-8.
    """

    def __init__(
        self,
        grammar: Paths,
        label: str,
        *,
        reverse: bool = False,
        indir: str | Path | None = None,
        encoding: str | None = None,
    ) -> None:
        if "[" in label:
            loaded, label = load_view(as_paths(grammar), label, indir, encoding)
        else:
            loaded = load_grammar(*as_paths(grammar), indir=indir, encoding=encoding)
        forward = Categories(loaded)
        self._categories = forward.backward if reverse else forward
        is_known = label.removeprefix("@") in self._categories.grammar.level_of
        self._label = (self._categories if is_known else forward).check_label(label)
        self._hint = syntax_hint(loaded, self._label)

    def apply(self, line: str) -> str | None:
        """The best output for the whole line, or None if the category does not accept it."""
        return next((output.text for output in self.nbest(line, 1)), None)

    def nbest(self, line: str, count: int) -> list[Translation]:
        """Up to `count` distinct outputs, best first."""
        if count < 1:
            raise InputError("ask for at least one output")
        outputs = list(self._categories.read(self._label, line, count).outputs)
        if not outputs and self._hint:
            log.warning(self._hint)
            self._hint = ""
        return outputs
