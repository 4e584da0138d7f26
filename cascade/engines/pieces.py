"""Turns text into the pieces that a pretrained model reads and writes, and back."""

from collections.abc import Iterable, Sequence

from sentencepiece import SentencePieceProcessor

from cascade.engines.base import UNKNOWN_LETTER
from cascade.engines.converted import Card
from cascade.engines.families import Prompt

_SPACE = "\u2581"
# SentencePiece turns the replacement character into a space, but leaves this noncharacter unknown.
_NO_LETTER = "\U0010ffff"


class Pieces:
    """The tokenizer of one model for one pair of languages. Threads may share it."""

    def __init__(
        self, card: Card, vocabulary: Sequence[str], splitters: Sequence[bytes], prompt: Prompt
    ) -> None:
        self.prompt = prompt
        self._card = card
        self._known = frozenset(vocabulary)
        self._source, self._target = (SentencePieceProcessor(model_proto=s) for s in splitters)
        self.prompt_length = len(self.of_source("")) - 1

    def of_source(self, text: str) -> list[str]:
        """Return all that the encoder reads: the prompt, the text and the end token."""
        pieces = self._spell(_split(self._source, self.prompt.prefix + text))
        return [*self.prompt.source_tags, *pieces, self._card.end]

    def of_target(self, text: str) -> list[str]:
        """Return the pieces of a translation, after its language's tag and with no end token."""
        return [*self.prompt.target_tags, *self._spell(_split(self._target, text))]

    def text_of(self, pieces: Sequence[str]) -> str:
        """Return the text of a translation. This undoes `of_target`."""
        written = (
            UNKNOWN_LETTER if self._is_special(piece) else piece
            for piece in pieces[len(self.prompt.target_tags) :]
        )
        return " ".join("".join(written).replace(_SPACE, " ").split())

    def missing_letters(self, source: str, target: str) -> set[str]:
        """Return the letters that the vocabulary would need in order to spell this pair."""
        pieces = *_split(self._source, self.prompt.prefix + source), *_split(self._target, target)
        letters = {letter for piece in pieces if piece not in self._known for letter in piece}
        return letters - self._known - {_NO_LETTER}

    def _is_special(self, piece: str) -> bool:
        """Tell whether a piece is no text, as the unknown token and the padding are not."""
        if not (piece.startswith("<") and piece.endswith(">")):
            return False
        number = self._target.piece_to_id(piece)
        return bool(self._target.is_unknown(number) or self._target.is_control(number))

    def _spell(self, pieces: Iterable[str]) -> list[str]:
        """Replace each piece that the vocabulary lacks with its letters or the unknown token."""
        spelled: list[str] = []
        for piece in pieces:
            if piece in self._known:
                spelled.append(piece)
            elif self._card.is_adapted:
                spelled += (c if c in self._known else self._card.unknown for c in piece)
            else:
                spelled.append(self._card.unknown)
        return spelled


def _split(splitter: SentencePieceProcessor, text: str) -> list[str]:
    """Return the pieces of `text`. A run of unknown letters comes back as one piece."""
    encodable = text.replace(UNKNOWN_LETTER, _NO_LETTER).encode(errors="replace").decode()
    return list(splitter.encode(encodable, out_type=str))
