"""Gives meaning to a transducer whose labels are symbols: letters, tags and flag diacritics."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import zip_longest
from math import inf
from typing import Any, NamedTuple

from cascade.morphology.transducer import FIRST_TAG, OTHER, FormTransducer
from cascade.support.const_fst import view
from cascade.support.errors import InputError, Place
from cascade.text.vocabulary import Vocabulary

IDENTITY, UNKNOWN = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
MOST_ARCS, MOST_PAIRS = 10_000_000, 2_000_000
_FLAG = re.compile(r"@([PNRDCU])\.([^.@]+)(?:\.([^@]+))?@")
_FIRST_FLAG = 1 << 30

_Setting = tuple[str, bool]  # A feature has this value, or with False any but this. "" is unset.


class SymbolArc(NamedTuple):
    source: int
    target: int
    input: str
    output: str
    weight: float
    line: int


class SymbolGraph(NamedTuple):
    """The arcs and the final weights of the transducer in the file `name`. It starts at state 0."""

    arcs: Sequence[SymbolArc]
    finals: Mapping[int, float]
    name: str

    def as_forms(self) -> FormTransducer:
        """Return it as a morphology. The side with more tags is that of the lemmas."""
        excess = sum(_is_tag(arc.input) - _is_tag(arc.output) for arc in self.arcs)
        turned = (arc._replace(input=arc.output, output=arc.input) for arc in self.arcs)
        graph, tags = self._replace(arcs=[*turned]) if excess > 0 else self, Vocabulary()

        def labels(symbol: str, side: int) -> list[int]:
            if symbol == IDENTITY or (symbol == UNKNOWN and not side):
                return [OTHER]
            return [FIRST_TAG + tags.add(symbol)] if side and _is_tag(symbol) else _letters(symbol)

        graph._refuse_any(
            lambda arc: arc.output == UNKNOWN, "writes a letter that it does not name"
        )
        alphabet = "".join({s for arc in self.arcs for s in arc[2:4] if len(s) == 1})
        return FormTransducer.of(view(graph._compiled(labels)), tags.words, alphabet)

    def as_letters(self) -> Any:
        """Return it as a pynini transducer over code points, with each symbol spelled out."""
        cause = "stands for any letter, which only the forms of a model can use"
        self._refuse_any(lambda arc: bool({IDENTITY, UNKNOWN} & {arc.input, arc.output}), cause)
        return self._compiled(lambda symbol, _: _letters(symbol))

    def word_pairs(self) -> Iterator[tuple[str, str]]:
        """Yield the pairs of words that it relates, without tags, numbers and repetitions."""
        import networkx

        def is_wanted(arc: SymbolArc) -> bool:
            return not any(s.isdecimal() or s in (IDENTITY, UNKNOWN) for s in arc[2:4])

        graph = self._replace(arcs=list(filter(is_wanted, self.arcs)))
        states, arcs = view(graph._compiled(lambda s, _: [] if _is_tag(s) else _letters(s)))
        leaving = [
            arcs[first : first + count].tolist() for _, first, count, _, _ in states.tolist()
        ]
        steps = networkx.DiGraph((n, arc[3]) for n, own in enumerate(leaving) for arc in own)
        cycles = (own for own in networkx.strongly_connected_components(steps) if len(own) > 1)
        steps.remove_nodes_from([*networkx.nodes_with_selfloops(steps), *set[int]().union(*cycles)])
        paths = Counter[int]()
        for state in reversed(list(networkx.topological_sort(steps))):
            is_final = bool(states["final"][state] < inf)
            paths[state] = is_final + sum(paths[arc[3]] for arc in leaving[state])
        if paths[0] > MOST_PAIRS:
            cause = f"it has over {MOST_PAIRS:,} pairs of words, too many for a dictionary"
            raise InputError(cause, Place(self.name))
        waiting = [(0, "", "")] * bool(paths[0])
        while waiting:
            state, read, written = waiting.pop()
            if states["final"][state] < inf:
                # lttoolbox marks with # where the uninflected part of a phrase begins.
                yield (
                    " ".join(read.replace("#", "").split()),
                    " ".join(written.replace("#", "").split()),
                )
            for given, output, _, following in leaving[state][::-1]:
                if paths[following]:
                    more = chr(given) * bool(given), chr(output) * bool(output)
                    waiting.append((following, read + more[0], written + more[1]))

    def _refuse_any(self, is_bad: Callable[[SymbolArc], bool], cause: str) -> None:
        if arc := next(filter(is_bad, self.arcs), None):
            raise InputError(f"this arc {cause}", Place(self.name, arc.line))

    def _compiled(self, labels: Callable[[str, int], list[int]]) -> Any:
        """Return it over the labels that each symbol has on its side, with the flags obeyed."""
        import pynini

        fst, flags = pynini.Fst(), Vocabulary()
        fst.add_states(1 + max((0, *self.finals, *(n for arc in self.arcs for n in arc[:2]))))
        fst.set_start(0)
        paths: dict[tuple[str, str], Sequence[tuple[int, ...]]] = {}
        for state, target, read, written, weight, _ in self.arcs:
            if (read, written) not in paths:
                own = dict.fromkeys(filter(_FLAG.fullmatch, (read, written)))
                sides = ([] if s in own else labels(s, n) for n, s in enumerate((read, written)))
                path = [(_FIRST_FLAG + flags.add(flag), 0) for flag in own]
                paths[read, written] = [*path, *zip_longest(*sides, fillvalue=0)] or [(0, 0)]
            *inner, last = paths[read, written]
            for step in inner:
                fst.add_arc(state, pynini.Arc(*step, 0, state := fst.add_state()))
            fst.add_arc(state, pynini.Arc(*last, weight, target))
        for state, weight in self.finals.items():
            fst.set_final(state, weight)
        by_feature: dict[str, dict[int, tuple[str, str]]] = defaultdict(dict)
        for label, flag in enumerate(flags.words, _FIRST_FLAG):
            operation, feature, value = _FLAG.findall(flag)[0]
            by_feature[feature][label] = operation, value
        read_labels = {step[0] for path in paths.values() for step in path} - {0}
        for feature, operations in by_feature.items():
            fst = pynini.compose(_flag_filter(operations, read_labels), fst.arcsort("ilabel"))
            if sum(map(fst.num_arcs, fst.states())) > MOST_ARCS:
                cause = f"its flags of {feature} unfold into over {MOST_ARCS:,} arcs, too many"
                raise InputError(cause, Place(self.name))
        if not fst.rmepsilon().num_states():
            raise InputError("this transducer accepts nothing", Place(self.name))
        return fst


def _letters(symbol: str) -> list[int]:
    return list(map(ord, symbol))


def _is_tag(symbol: str) -> bool:
    """Return whether the symbol is like `+Pl`, `<n>` or `PL`, and unlike the digraph `ch`."""
    is_spelling = symbol.isalpha() and not symbol.isupper()
    return len(symbol) > 1 and not (is_spelling or _FLAG.fullmatch(symbol) or symbol[:2] == "@_")


def _flag_filter(operations: Mapping[int, tuple[str, str]], labels: set[int]) -> Any:
    """Return the transducer that writes one feature's flags wherever their order is allowed."""
    import pynini

    values = sorted({value for _, value in operations.values()} - {""})
    settings = [("", True), *((value, is_set) for value in values for is_set in (True, False))]
    fst = pynini.Fst()
    fst.add_states(len(settings))
    fst.set_start(0)
    for state, setting in enumerate(settings):
        fst.set_final(state)
        for label in labels:
            if label not in operations:
                fst.add_arc(state, pynini.Arc(label, label, 0, state))
            elif (following := _after_flag(setting, *operations[label])) in settings:
                fst.add_arc(state, pynini.Arc(0, label, 0, settings.index(following)))
    return fst


def _after_flag(setting: _Setting, operation: str, value: str) -> _Setting | None:
    """Return a feature's setting after a flag, or None if the flag fails."""
    own, is_set = setting
    has_it = setting == (value, True) if value else bool(own)
    match operation:
        case "P" | "N":
            return value, operation == "P"
        case "C":
            return "", True
        case "R":
            return setting if has_it else None
        case "D":
            return None if has_it else setting
    return (value, True) if not own or (own == value) == is_set else None
