"""How much of a text a model, a grammar or a training corpus knows (§9.5.3)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cascade.grammar.grammar import merge
from cascade.grammar.pattern import is_private
from cascade.grammar.symbols import label_of
from cascade.grammar.syntax.loading import load_grammar
from cascade.model.disk.storage import load_model
from cascade.model.model import Model, build_cascade, in_tokens_of, labels_of
from cascade.search.lattice import sentence_arcs
from cascade.search.parse.uses import Span, UseFinder
from cascade.support.errors import InputError
from cascade.support.paths import Paths, as_paths
from cascade.text.conventions import Conventions

LONGEST_NGRAM = 5


@dataclass(frozen=True)
class Coverage:
    """Shares are in percent. `str()` gives the report that `cascade coverage` prints.

    Attributes:
        unknown: each word that neither the corpus nor a pattern has, with its count.
        ngrams: for n from 1, the n-grams that are in the corpus or, without one, that one pattern
            reads whole: a written one, or a learned one without slots.
        levels: the categories of each level, and the words that lie within a match of it.
    """

    tokens: int
    types: int
    unknown: tuple[tuple[str, int], ...]
    ngrams: tuple[float, ...]
    levels: tuple[tuple[tuple[str, ...], float], ...]

    def __str__(self) -> str:
        missing = sum(count for _, count in self.unknown)
        lines = [
            f"unknown tokens: {missing} of {self.tokens} ({_percent(missing, self.tokens):.1f}%)",
            f"unknown types: {len(self.unknown)} of {self.types}"
            f" ({_percent(len(self.unknown), self.types):.1f}%)",
            *(f"  {count}\t{word}" for word, count in self.unknown[:20]),
            *(f"{n}-grams covered: {share:.1f}%" for n, share in enumerate(self.ngrams, 1)),
        ]
        for number, (labels, share) in enumerate(self.levels, 1):
            lines.append(f"level {number} covers {share:.1f}%: {' '.join(labels)}")
        return "\n".join(lines)


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0


def measure_coverage(
    lines: Iterable[str],
    model: Model | str | Path | None = None,
    grammars: Paths = (),
    *,
    corpus: Sequence[str] | None = None,
    tokenized: bool = False,
    reverse: bool = False,
    indir: str | Path | None = None,
    encoding: str | None = None,
) -> Coverage:
    """Measure source text against a model, grammars, the lines of a training corpus, or all."""
    if model is None and not grammars and corpus is None:
        raise InputError("give a model, a grammar or a corpus to measure against")
    if model is None:
        text = Conventions.learn(corpus or [], tokenized)
        model = Model(text, text)
    elif not isinstance(model, Model):
        model = load_model(model)
    known = labels_of(model)
    added = load_grammar(*as_paths(grammars), indir=indir, encoding=encoding, known_labels=known)
    added = in_tokens_of(model, added.reversed() if reverse else added)
    cascade = build_cascade(model, added)
    label_ids = cascade.tables.patterns["label"]
    learned = dict.fromkeys(label_ids[: cascade.first_written].tolist())
    levels = [*merge([model.grammar, added]).levels]
    levels += [(label_of(cascade.symbols.words[label]) or "",) for label in sorted(learned)]
    level_of = {label: number for number, labels in enumerate(levels) for label in labels}
    finder = UseFinder(cascade, most_choices=1)

    sentences = [tuple(model.source_text.tokenize(line)) for line in lines]
    seen = _in_corpus(sentences, map(model.source_text.tokenize, corpus or ()))
    unknown: Counter[str] = Counter()
    ngrams, by_level = [0] * LONGEST_NGRAM, [0] * len(levels)
    for words in sentences:
        within: list[set[int]] = [set() for _ in levels]
        read, spans = set[int](), set()
        needed: set[Span] = set()  # A private category reads a word only where it fills a slot.
        for use in reversed(finder.uses(sentence_arcs(words))):
            label = label_of(cascade.symbols.words[label_ids[use.pattern]]) or ""
            within[level_of[label]].update(range(*use.span))
            if is_private(label) and use.span not in needed:
                continue
            needed.update(use.slots)
            read |= set(range(*use.span)).difference(*(range(*slot) for slot in use.slots))
            if not use.slots or use.pattern >= cascade.first_written:
                spans.add(use.span)
        unknown.update(w for n, w in enumerate(words) if n not in read and (w,) not in seen)
        by_level = [count + len(own) for count, own in zip(by_level, within, strict=True)]
        for start, end in _spans(words):
            ngrams[end - start - 1] += words[start:end] in seen if corpus else (start, end) in spans
    totals = [sum(max(len(words) - n, 0) for words in sentences) for n in range(LONGEST_NGRAM)]
    return Coverage(
        totals[0],
        len({word for words in sentences for word in words}),
        tuple(unknown.most_common()),
        tuple(map(_percent, ngrams, totals)),
        tuple((labels, _percent(n, totals[0])) for labels, n in zip(levels, by_level, strict=True)),
    )


def _spans(words: Sequence[str]) -> Iterable[tuple[int, int]]:
    for start in range(len(words)):
        for end in range(start + 1, min(start + LONGEST_NGRAM, len(words)) + 1):
            yield start, end


def _in_corpus(
    sentences: Sequence[tuple[str, ...]], corpus: Iterable[Sequence[str]]
) -> set[tuple[str, ...]]:
    """The n-grams of the sentences that the corpus has too."""
    wanted = {words[start:end] for words in sentences for start, end in _spans(words)}
    found = (tuple(words[start:end]) for words in corpus for start, end in _spans(words))
    return wanted.intersection(found)
