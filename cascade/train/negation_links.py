"""Links the negators of a pair, so that no extracted pattern can lose or invent one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.settings.training import NegationSettings
from cascade.support.arrays import Flags
from cascade.text.closed_words import ClosedWords
from cascade.text.known_words import searchable, telling_stem
from cascade.text.markup.conservation import is_prose
from cascade.text.negation import (
    LearnedNegation,
    Negation,
    Negators,
    Words,
    keys_of,
    scope_of,
)
from cascade.train.patterns.word_costs import LinkedWords, linked_words

Link = tuple[int, int]
Block = tuple[Words, Words]  # source words and target words that translate each other only whole


def with_linked_negations(
    bitext: Bitext,
    links: Links,
    closed: tuple[ClosedWords, ClosedWords],
    learned: LearnedNegation,
    settings: NegationSettings,
) -> tuple[Links, LearnedNegation]:
    """Mend the links of negators, and add the implied negations and the rewordings to `learned`.

    A negator is linked to that of the other side, so no pattern can have one without the other.
    If the other side has none, the negator is tied to the words after it, since their translation
    then says the opposite of what it usually says, as "ungültig" does for "not valid".
    """
    negation, words = Negation(*closed, learned), bitext.symbols.words
    if not (negation.source.are_known and negation.target.are_known):
        return links, learned
    flags = (
        side.holding(np.array(list(map(own.negates, words))))
        for side, own in ((bitext.source, negation.source), (bitext.target, negation.target))
    )
    in_source, in_target = flags
    implied = _implied(bitext, links, negation, ~in_source, in_target, settings)
    learned = learned._replace(source=learned.source._replace(implied=implied))
    negation, is_negated = Negation(*closed, learned), in_source | in_target
    mended, blocks = list[tuple[int, int, int]](), defaultdict(set)
    for pair in np.flatnonzero(is_negated).tolist():
        source, target, own = bitext.sources[pair], bitext.targets[pair], set(links.row(pair))
        for block in _mend(source, target, own, negation, settings.scope):
            blocks[block].add(tuple(source))
        mended += ((pair, *link) for link in own)
    is_kept = ~is_negated[links.pairs()]
    kept = np.column_stack([links.pairs(), links.source, links.target])[is_kept]
    rows = np.vstack([kept, np.array(mended, np.int64).reshape(-1, 3)])
    usual = [b for b, own in blocks.items() if b[0] and len(own) >= settings.least_rewordings]
    plain = Links.gather(kept[:, 0], kept[:, 1], kept[:, 2], bitext.source.size)
    rewordings = _visibly_negated(
        usual, linked_words(bitext.source, bitext.target, plain), words, negation
    )
    learned = learned._replace(rewordings=tuple(sorted(rewordings)))
    return Links.gather(rows[:, 0], rows[:, 1], rows[:, 2], bitext.source.size), learned


def _visibly_negated(
    blocks: Sequence[Block], plain: LinkedWords, words: Sequence[str], negation: Negation
) -> Iterator[Block]:
    """Yield the blocks in which some word visibly stands for the negation.

    That is a word with a negative affix or meaning. Or the last source word has none of the
    translations that it has in `plain` sentences, as "empty" has none in "ist erforderlich".
    """
    usual: dict[str, set[str]] = {read[-1]: set() for read, _ in blocks}
    for source, target in zip(plain.source.tolist(), plain.target.tolist(), strict=True):
        usual.get(words[source].lower(), set()).add(telling_stem(words[target]))
    for read, wrote in blocks:
        stems, text = usual[read[-1]], searchable(wrote)
        is_shown = any(negation.target.has_affix(w) or negation.target.implies(w) for w in wrote)
        if is_shown or (stems and not any(stem in text for stem in stems)):
            yield read, wrote


def _implied(
    bitext: Bitext,
    links: Links,
    negation: Negation,
    is_plain: Flags,
    has_negated_target: Flags,
    settings: NegationSettings,
) -> Words:
    """Return the words of plain sources that are often linked to a negator of the target."""
    hits, side = Counter[str](), bitext.source
    for pair in np.flatnonzero(is_plain & has_negated_target).tolist():
        source, own = bitext.sources[pair], links.row(pair)
        if not any(map(negation.source.implies, source)):
            for place in _places(bitext.targets[pair], negation.target):
                linked = [i for i, j in own if j == place] or [i for i, j in own if j == place + 1]
                hits.update({source[i].lower() for i in linked if is_prose(source[i])})
    counts = Counter[str]()
    times = np.bincount(side.words[np.repeat(is_plain, np.diff(side.offsets))]).tolist()
    for word, count in zip(bitext.symbols.words, times, strict=False):
        counts[word.lower()] += count
    share = settings.implied_share
    return tuple(sorted(w for w, n in hits.items() if n >= share * counts[w]))


def _places(words: Sequence[str], negators: Negators) -> list[int]:
    return [place for place, word in enumerate(words) if negators.negates(word)]


def _mend(
    source: Sequence[str], target: Sequence[str], links: set[Link], negation: Negation, scope: int
) -> Iterator[Block]:
    """Change the links of one pair, and yield the words of each block that was tied together."""
    explicit = _places(source, negation.source)
    implied = [place for place, word in enumerate(source) if negation.source.implies(word)]

    def distance(i: int, j: int) -> float:
        near = [abs(b - j) for a, b in links if i - 1 <= a <= i + scope]
        return min(near, default=len(target)) + abs(i / len(source) - j / len(target))

    matched: set[Link] = set()
    for j in _places(target, negation.target):
        partners = [i for i in explicit if (i, j) in links] or [
            i for i in implied if (i, j) in links or (i, j + 1) in links
        ]
        if options := partners or explicit or implied:
            if negation.target.is_negation_word(target[j]) and not partners:
                links -= {(i, b) for i, b in links if b == j}
            partner = min(options, key=lambda i: distance(i, j))
            matched.add((partner, j))
            # A negated verb also translates a verb, though the aligner may have missed that.
            is_bare = {a for a, b in links if b == j} <= {partner - 1, partner}
            if is_bare and not negation.target.is_negation_word(target[j]) and partner in explicit:
                links |= {(a, j) for a in scope_of(source, partner, 1)}
        else:
            places = scope_of(target, j, scope)
            yield _tied(source, target, links, {i for i, b in links if b in places}, places)
    links |= matched
    for i in explicit:
        if near := sorted((abs(a - i), j) for a, j in matched if abs(a - i) <= scope + 1):
            links.add((i, near[0][1]))
        elif matched and (far := {j for a, j in matched if a not in explicit}):
            links.add((i, min(far, key=lambda j: distance(i, j))))
        else:
            places = scope_of(source, i, scope)
            yield _tied(source, target, links, places, {j for a, j in links if a in places})


def _tied(
    source: Sequence[str], target: Sequence[str], links: set[Link], ours: set[int], theirs: set[int]
) -> Block:
    """Link the places so that they can only be extracted together, and return their words."""
    if not (ours and theirs):
        return (), ()
    links |= {(i, min(theirs)) for i in ours} | {(min(ours), j) for j in theirs}
    return keys_of(source[min(ours) : max(ours) + 1]), keys_of([target[j] for j in sorted(theirs)])
