"""The interface of an engine: another translator, run here or asked elsewhere."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from cascade.formats.pairs import Pair

UNKNOWN_LETTER = "\ufffd"  # A draft has this where the engine could not write a letter.


class Query(NamedTuple):
    """One sentence on one line. `[1]`, `[2]` and so on stand for what must come back unchanged."""

    text: str
    # Only an engine that `takes_hints` gets these.
    context: str = ""  # of a catalogue's entry
    examples: tuple[Pair, ...] = ()  # the nearest stored pairs, the nearest last
    terms: tuple[Pair, ...] = ()  # the glossary's terms that the text has


class EngineError(Exception):
    """The engine gave no answer. The message is shown to the user, and so never holds a key."""


class Engine(ABC):
    """A translator for one pair of languages. Threads may share it."""

    name: str  # Users see this and models store it, so it has no key, password or local path.
    identity: str  # All that its drafts depend on beside the query. They are cached under its hash.
    takes_hints = False
    can_score = False

    @abstractmethod
    def drafts(self, queries: Sequence[Query]) -> list[list[str]]:
        """Return some drafts for each query, the best first. Raises EngineError."""

    def costs(self, pairs: Sequence[Pair]) -> list[float]:
        """Return -ln p of each translation given its source, if the engine `can_score`."""
        raise NotImplementedError
