"""The interface of a step before or after the search."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cascade.translate.resources import Member
from cascade.translate.result import Candidate, Result
from cascade.translate.sentences.sentence import Segment, Sentence

Undo = Callable[[Sequence[Result]], Result]


class Split(NamedTuple):
    """What to translate in place of a segment, and how to make its result from those results."""

    parts: Sequence[Segment | Candidate]  # A candidate is a part that needs no translation.
    undo: Undo
    repeats: bool = False  # The same transform is applied to the parts again.


class Transform(Member):
    """A step that overrides `apply`, `finish` or both."""

    def apply(self, segment: Segment) -> Split | None:
        """Cut or rewrite a segment before the search, or return None to leave it as it is.

        Each part must get its share of `segment.typed`, and the undone translation must start with
        `segment.prefix`. `rewritten_as` and `row.in_a_row` see to that.
        """
        return None

    def finish(
        self, sentence: Sentence, words: Sequence[str], typed: Sequence[str] = ()
    ) -> Sequence[str]:
        """Change the words that the search wrote, before they are cased, spaced and checked.

        In a completion, they follow the `typed` words.
        """
        return words


def rewritten_as(outer: Segment, inner: Segment, restore: Callable[[str, int], str]) -> Split:
    """Translate the rewritten segment `inner` in place of `outer`.

    `restore(text, start)` undoes the rewriting in a translation, whose first `start` characters
    were typed and must stay as they are.
    """

    def undo(results: Sequence[Result]) -> Result:
        start = len(inner.prefix)
        for candidate in results[0]:
            candidate.text = outer.prefix + restore(candidate.text, start)[start:]
        return results[0]

    return Split([inner], undo)
