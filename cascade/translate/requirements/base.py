"""The interface of a requirement on the translation."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cascade.translate.knowledge.pair_index import Stored
from cascade.translate.resources import Member
from cascade.translate.result import Candidate
from cascade.translate.sentences.sentence import Segment, Sentence
from cascade.translate.translation import Doubt


class Violation(NamedTuple):
    """One way in which a candidate fails a requirement."""

    doubt: Doubt  # The user is told this if the violation remains.
    cause: Any = None  # The requirement's `tighten` gets this back.
    is_certain: bool = True  # An uncertain violation is only reported, and changes no search.


Check = Callable[[Candidate], Sequence[Violation]]


class Requirement(Member):
    """A condition on every candidate. A requirement overrides the methods that it needs."""

    # If tightening fails, the best of the lower candidates that passes is taken.
    looks_further = False

    def check(self, sentence: Sentence) -> Check | None:
        """Return a function that lists a candidate's violations, or None if there can be none."""
        return None

    def tighten(self, sentence: Sentence, violations: Sequence[Violation]) -> Sentence | None:
        """Return a new sentence whose search avoids the violations, or None if all was tried."""
        return None

    def doubts_on(self, segment: Segment, text: str) -> Sequence[Doubt]:
        """Check a finished text: the best one of a whole request, or a stored translation."""
        return ()

    def allows(self, segment: Segment, stored: Stored) -> bool:
        """Return whether the segment may keep a translation from the training text."""
        return not self.doubts_on(segment, stored.text)
