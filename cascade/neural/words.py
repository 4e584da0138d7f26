"""How the networks see words: each is a bag of traits, and a rare one is predicted by its class."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from math import log

from cascade.text.spelling import folded

Words = Sequence[str]

# The first rows of the traits. All but the first are also the first outputs.
NO_TRAIT, BORDER, COPY, RARE = range(4)
TRAITS = 4  # of a word: itself, its stem, its shape with a short ending, and a longer ending
END_OUTPUT, COPY_OUTPUT, RARE_OUTPUT = range(3)
BORDER_TRAITS = (BORDER, NO_TRAIT, NO_TRAIT, NO_TRAIT)
_SPECIAL = ("", "border", "copy", "rare")
LEAST_WORD, LEAST_ENDING = 2, 4
MOST_TRAITS, MOST_OUTPUTS = 14_000, 3000


@lru_cache(1 << 16)
def _trait_names(word: str) -> tuple[str, str, str, str]:
    first, plain = word[0], folded(word)
    shape = "A" if first.isupper() else "a" if first.isalpha() else "0" if first.isdigit() else "."
    return f"word {word}", f"stem {plain[:5]}", f"class {shape}{plain[-2:]}", f"end {plain[-3:]}"


class WordCodes:
    """`traits` names the rows of the embeddings, which both languages share.

    `outputs` names the words and classes that are predicted, each with the cost of being one word
    among those that it stands for.
    """

    def __init__(self, traits: Sequence[str], outputs: Mapping[str, float]) -> None:
        self.traits, self.outputs = traits, outputs
        self._rows = {name: row for row, name in enumerate(traits)}
        self._numbered = {name: (n, cost) for n, (name, cost) in enumerate(outputs.items())}

    @staticmethod
    def of(sources: Sequence[Words], targets: Sequence[Words]) -> "WordCodes":
        in_source, in_target = (Counter(chain.from_iterable(side)) for side in (sources, targets))
        counts = Counter[str]()
        for word, times in (in_source + in_target).items():
            counts.update(dict.fromkeys(_trait_names(word), times))
        least = {"word": LEAST_WORD, "stem": LEAST_WORD, "class": LEAST_ENDING, "end": LEAST_ENDING}
        traits = [name for name, n in counts.most_common() if n >= least[name.partition(" ")[0]]]
        common = {w: 0.0 for w, n in in_target.most_common(MOST_OUTPUTS) if n >= LEAST_WORD}
        sizes = Counter(_trait_names(word)[2] for word in in_target if word not in common)
        classes = {name: log(size) for name, size in sizes.items() if size >= LEAST_ENDING}
        others = sum(size for name, size in sizes.items() if name not in classes)
        outputs = dict(zip(_SPECIAL[1:], (0.0, 0.0, log(others + 1)), strict=True))
        outputs |= {_trait_names(word)[0]: 0.0 for word in common} | classes
        return WordCodes([*_SPECIAL, *traits[:MOST_TRAITS]], outputs)

    def is_sound(self) -> bool:
        has_special = (*self.traits[:4],) == _SPECIAL and (*self.outputs,)[:3] == _SPECIAL[1:]
        return has_special and all(0 <= cost < 100 for cost in self.outputs.values())

    def knows(self, word: str) -> bool:
        return _trait_names(word)[0] in self._rows

    def traits_of(self, word: str) -> tuple[int, ...]:
        own, *shared = _trait_names(word)
        return self._rows.get(own, RARE), *(self._rows.get(name, NO_TRAIT) for name in shared)

    def output_of(self, word: str, source: Collection[str]) -> tuple[int, float]:
        """The output that stands for a target word, and what telling it from the others costs."""
        own, _, its_class, _ = _trait_names(word)
        if own in self._numbered:
            return self._numbered[own]
        if word in source:
            return COPY_OUTPUT, 0.0
        return self._numbered.get(its_class) or self._numbered[_SPECIAL[RARE]]

    def output_traits(self) -> list[tuple[int, ...]]:
        """An output is the sum of its traits' embeddings too."""
        return [
            self.traits_of(word)
            if kind == "word"
            else (RARE * (kind == "class"), NO_TRAIT, self._rows.get(name, NO_TRAIT), NO_TRAIT)
            for name in self.outputs
            for kind, _, word in [name.partition(" ")]
        ]
