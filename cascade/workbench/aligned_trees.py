"""A corpus aligned and labelled with a grammar, for people to look at (§6.2.4, §6.3.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

from cascade.align.bitext import Bitext, Pairs, learn_conventions, tokenize_pairs
from cascade.grammar.grammar import merge
from cascade.grammar.pattern import Pattern, is_private
from cascade.grammar.syntax.writing import format_pattern
from cascade.model.disk.storage import load_model
from cascade.model.model import Model, in_tokens_of
from cascade.support.paths import Paths
from cascade.train.induce.level_steps import with_slots
from cascade.train.labelling import Labelling, label_corpus
from cascade.train.training import load_lower_levels

Link = tuple[int, int]
Span = tuple[int, int]


@dataclass(frozen=True)
class AlignedSpans:
    """A category over two spans, each from its start up to its end, and what fills its slots.

    The words of one pattern are linked with each other: surely if there is one on each side.
    """

    label: str
    source: tuple[int, int]
    target: tuple[int, int]
    sure: tuple[Link, ...]
    possible: tuple[Link, ...]
    children: tuple["AlignedSpans", ...]


@dataclass(frozen=True)
class LabelledPair:
    """A pair's tokens, word links and labels. `pattern` is the pair as a `.grm` line."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    links: tuple[Link, ...]
    spans: tuple[AlignedSpans, ...]
    pattern: str
    # A public category matches each of these pairs of spans, whether it was chosen or not.
    matched: tuple[tuple[Span, Span], ...] = field(default=(), repr=False, compare=False)


def label_pairs(
    pairs: Pairs,
    grammars: Paths = (),
    *,
    model: Model | str | Path | None = None,
    tokenized: bool = False,
    reverse: bool = False,
    indir: str | Path | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> list[LabelledPair]:
    """Align the pairs through the categories of `grammars`, and of a model's own grammar."""
    if model is None:
        model = Model(*learn_conventions(pairs, tokenized))
    elif not isinstance(model, Model):
        model = load_model(model)
    added = in_tokens_of(model, load_lower_levels(grammars, reverse, indir, encoding))
    bitext = tokenize_pairs(pairs, model.source_text, model.target_text)
    grammar, aligner = merge([model.grammar, added]), bitext.aligner(jobs)
    labelling = label_corpus(bitext, grammar, model.target_text.split, aligner, None, jobs)
    return list(_labelled_pairs(bitext, labelling))


def _labelled_pairs(bitext: Bitext, labelling: Labelling) -> Iterator[LabelledPair]:
    for number, sides in enumerate(zip(bitext.sources, bitext.targets, strict=True)):
        source, target = map(tuple, sides)
        chosen = labelling.chosen.get(number, [])
        spans = sorted((_spans(labelling, match) for match in chosen), key=lambda s: s.source)
        pair = with_slots(Pattern("", source, target), [labelling.matches[n] for n in chosen])
        line = format_pattern(replace(pair, label="SENTENCE")) if source else ""
        found = labelling.matches[slice(*labelling.first_matches[number : number + 2] or [0])]
        matched = tuple((m.source, m.target) for m in found if not is_private(m.label))
        links = tuple(labelling.links.row(number))
        yield LabelledPair(source, target, links, tuple(spans), line, matched)


def _spans(labelling: Labelling, number: int) -> AlignedSpans:
    match = labelling.matches[number]
    hyperedge = match.hyperedges[labelling.best[number]]
    children = tuple(_spans(labelling, child) for child in hyperedge.children)
    source = set(range(*match.source)).difference(*(range(*child.source) for child in children))
    target = set(range(*match.target)).difference(*(range(*child.target) for child in children))
    links = tuple(product(sorted(source), sorted(target)))
    sure, possible = (links, ()) if len(links) == 1 else ((), links)
    return AlignedSpans(match.label, match.source, match.target, sure, possible, children)
