"""Raw text in and out: how one side of a corpus is tokenized, cased and spaced.

Nothing here knows a language. What differs between languages is learned from the training text.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cascade.support.errors import InputError
from cascade.text.casing import Casing
from cascade.text.markup import in_working_order
from cascade.text.spacing import Spacing
from cascade.text.tokenizer import scan, split, split_word


@dataclass(frozen=True)
class Conventions:
    """The writing habits of one language. With no arguments, nothing has been learned."""

    verbatim_text: bool = False
    casing: Casing = field(default_factory=Casing)
    spacing: Spacing = field(default_factory=Spacing)

    @staticmethod
    def learn(lines: Sequence[str], tokenized: bool = False) -> "Conventions":
        """The conventions of one side of the training text. Tokenized text is taken verbatim."""
        if tokenized:
            return Conventions.verbatim()
        scanned = [scan(line) for line in lines]
        casing = Casing.learn([[token for _, token in line] for line in scanned])
        return Conventions(casing=casing, spacing=Spacing.learn(scanned))

    @staticmethod
    def verbatim() -> "Conventions":
        """Split on white space, join with spaces and change nothing."""
        return Conventions(verbatim_text=True)

    def split(self, line: str) -> list[str]:
        """The tokens as they are written. They do not depend on what was learned."""
        return line.split() if self.verbatim_text else split(line)

    def split_word(self, word: str) -> list[str]:
        return [word] if self.verbatim_text else split_word(word)

    def tokenize(self, line: str) -> list[str]:
        """The tokens, without the capitals that are due only to the start of a sentence."""
        return line.split() if self.verbatim_text else self.casing.truecase(split(line))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        """The tokens as running text. `source` is the line of which they are the translation."""
        if self.verbatim_text:
            return " ".join(tokens)
        tokens = in_working_order(tokens, source)
        return self.spacing.join(self.casing.capitalise(tokens, source), source)

    def to_json(self) -> dict[str, Any]:
        """Plain data, in a fixed order, that `from_json` reads."""
        return {
            "verbatim": self.verbatim_text,
            "capitalises": self.casing.capitalises,
            "small_words": sorted(self.casing.small_words),
            "abbreviations": sorted(self.casing.abbreviations),
            "gaps": sorted([*pair, gap] for pair, gap in self.spacing.gaps.items()),
            "spaces_everything": self.spacing.spaces_everything,
        }

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> "Conventions":
        try:
            words, abbreviations = frozenset(data["small_words"]), frozenset(data["abbreviations"])
            gaps = {(left, right): gap for left, right, gap in data["gaps"]}
            if any(gap.strip(" \u00a0\u202f") for gap in gaps.values()):
                raise ValueError("a gap is not a space")
            casing = Casing(data["capitalises"], words, abbreviations)
            return Conventions(data["verbatim"], casing, Spacing(gaps, data["spaces_everything"]))
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError("the stored text conventions are damaged") from None
