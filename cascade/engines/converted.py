"""The folder of a converted model: CTranslate2's files, two SentencePiece models and a card."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from cascade.support.errors import InputError, Place

FORMAT = 1
CARD = "engine.json"
SPLITTERS = "source.spm", "target.spm"
_VOCABULARY = "shared_vocabulary.json"


@dataclass(frozen=True)
class Card:
    """What must be known of a model, beside its weights and its vocabulary, to run it."""

    name: str
    family: str
    longest: int  # The model reads and writes at most this many pieces.
    unknown: str = "<unk>"
    end: str = "</s>"
    # A model that was made for one direction names its languages here.
    source: str = ""
    target: str = ""
    prefixes: dict[str, str] = field(default_factory=dict)  # T5's, under keys such as `en_to_de`
    is_adapted: bool = False
    added_letters: str = ""  # Fine-tuning added a piece for each of these.
    stretch: float = 2.0  # A translation has at most about this many pieces for each source piece.
    digest: str = ""  # This is a hash of the whole folder, taken when it was written.
    format: int = FORMAT


def write_card(card: Card, folder: Path) -> None:
    """Complete a folder that has all its other files by writing the card, with their hash."""
    digest = hashlib.sha256(repr(replace(card, name="")).encode())
    for path in sorted(folder.iterdir()):
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    fields = asdict(replace(card, digest=digest.hexdigest()))
    (folder / CARD).write_text(
        json.dumps(fields, ensure_ascii=False, indent=1) + "\n", "utf-8", newline="\n"
    )


def read_card(folder: Path) -> Card:
    """Return the card of a converted model. Raises InputError if it is damaged or too new."""
    place = Place(str(folder / CARD))
    try:
        fields = json.loads((folder / CARD).read_bytes())
        card = Card(**fields) if fields["format"] <= FORMAT else None
    except (OSError, ValueError, TypeError, KeyError):
        raise InputError("this description of an engine is damaged", place) from None
    if card is None:
        raise InputError("a later release of cascade wrote this engine", place)
    if any(type(getattr(card, key)) is not type(at) for key, at in vars(Card("", "", 0)).items()):
        raise InputError("this description of an engine is damaged", place)
    return card


def read_vocabulary(folder: Path) -> list[str]:
    """Return the pieces of a converted model, in the order of its embeddings."""
    return [str(piece) for piece in json.loads((folder / _VOCABULARY).read_bytes())]
