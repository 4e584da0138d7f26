"""Loads a model with Transformers, and writes it for CTranslate2 in 8 bits.

This module is slow to import, and is not needed to run a model that has been converted.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import torch
import transformers
from ctranslate2.converters import transformers as loaders
from sentencepiece import SentencePieceProcessor

from cascade.engines.converted import SPLITTERS, Card, write_card
from cascade.engines.families import FAMILIES
from cascade.engines.language_tags import language_of
from cascade.support.errors import InputError

# Each of Transformers' model types has a family and one of CTranslate2's loaders.
_ARCHITECTURES = {
    "t5": ("t5", loaders.T5Loader),
    "mt5": ("t5", loaders.MT5Loader),
    "marian": ("marian", loaders.MarianMTLoader),
    "m2m_100": ("m2m", loaders.M2M100Loader),
}
_LONGEST = 512  # Translation models are not trained on more pieces, whatever their positions allow.


class Original(NamedTuple):
    """A model as Transformers has it."""

    card: Card
    network: Any
    start: str  # The decoder begins with this piece.
    # Marian's last embedding is a padding that starts the decoder, and has no piece here.
    vocabulary: list[str]
    splitters: tuple[bytes, ...]


def shown_name(name: str) -> str:
    """Return the name that users see, which for a folder has no more than its last part."""
    return f"hf:{Path(name).resolve().name if Path(name).is_dir() else name}"


def load(name: str) -> Original:
    """Load a model from the hub or a folder, running none of its code. Raises InputError."""
    shown = shown_name(name)
    with _quietly(), _explaining(shown):
        config = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False)
        if config.model_type not in _ARCHITECTURES:
            raise InputError(
                f"{shown} is a `{config.model_type}` model; `hf:` runs T5, Marian, M2M and NLLB"
            )
        tokenizer: Any = None
        # T5 numbers its pieces as SentencePiece does, and its tokenizer may need more packages.
        if _ARCHITECTURES[config.model_type][0] != "t5":
            tokenizer = transformers.AutoTokenizer.from_pretrained(name, trust_remote_code=False)
        card = _card(shown, config, tokenizer)
        if card.family == "marian" and (
            tokenizer.separate_vocabs or config.pad_token_id != config.vocab_size - 1
        ):
            raise InputError(f"{shown} needs one vocabulary for both sides, with the padding last")
        splitters = tuple(
            Path(transformers.utils.cached_file(name, file)).read_bytes()
            for file in FAMILIES[card.family].splitters
        )
        network = transformers.AutoModelForSeq2SeqLM.from_pretrained(
            name, dtype=torch.float32, trust_remote_code=False
        )
        size = config.vocab_size - (card.family == "marian")
        vocabulary = _vocabulary(tokenizer, splitters[0], size)
        if not {card.unknown, card.end} <= set(vocabulary):
            raise InputError(f"{shown} lacks the piece `{card.unknown}` or `{card.end}`")
        number = getattr(config, "decoder_start_token_id", None) or 0
        start = card.end if card.family == "marian" else vocabulary[number]
        return Original(card, network, start, vocabulary, splitters)


def write(original: Original, folder: Path) -> None:
    """Write the converted model into an empty folder."""
    loader = _ARCHITECTURES[original.network.config.model_type][1]()
    with torch.no_grad():
        spec = loader.get_model_spec(original.network)
        spec.config.bos_token = spec.config.decoder_start_token = original.start
        spec.config.eos_token, spec.config.unk_token = original.card.end, original.card.unknown
        loader.set_vocabulary(spec, original.vocabulary)
        spec.validate()
        spec.optimize(quantization="int8")
        spec.save(str(folder))
    for file, splitter in zip(SPLITTERS, original.splitters, strict=True):
        (folder / file).write_bytes(splitter)
    write_card(original.card, folder)


def _card(name: str, config: Any, tokenizer: Any) -> Card:
    is_nllb = type(tokenizer).__name__.startswith("Nllb")
    family = "nllb" if is_nllb else _ARCHITECTURES[config.model_type][0]
    tasks = getattr(config, "task_specific_params", None) or {}
    return Card(
        name,
        family,
        min(getattr(config, "max_position_embeddings", _LONGEST), _LONGEST),
        str(tokenizer.unk_token) if tokenizer else Card.unknown,
        str(tokenizer.eos_token) if tokenizer else Card.end,
        _one_language(tokenizer.source_lang) if family == "marian" else "",
        _one_language(tokenizer.target_lang) if family == "marian" else "",
        {
            task.removeprefix("translation_"): settings["prefix"]
            for task, settings in tasks.items()
            if task.startswith("translation_") and "prefix" in settings
        },
    )


def _one_language(code: str | None) -> str:
    """Return the code if it surely names one language. Marian also has groups, such as `gem`."""
    is_one = code and re.fullmatch("[a-z]{2,3}", code) and len(language_of(code)) == 2
    return code if code and is_one else ""


def _vocabulary(tokenizer: Any, splitter: bytes, size: int) -> list[str]:
    """Return a distinct piece for each embedding, including those that the tokenizer never uses."""
    if tokenizer is None:
        model = SentencePieceProcessor(model_proto=splitter)
        pieces = {number: model.id_to_piece(number) for number in range(len(model))}
    else:
        numbers = {**tokenizer.get_vocab(), **getattr(tokenizer, "lang_token_to_id", {})}
        pieces = {number: piece for piece, number in numbers.items()}
    return [pieces.get(number, f"<unused_{number}>") for number in range(size)]


@contextmanager
def _explaining(name: str) -> Iterator[None]:
    """Turn whatever a library raises over a missing or damaged model into an InputError."""
    try:
        yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise InputError(f"{name} could not be loaded: {cause}") from error


@contextmanager
def _quietly() -> Iterator[None]:
    """Hide the advice and the progress bars of Transformers within this block."""
    logging = transformers.utils.logging
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    try:
        with warnings.catch_warnings(action="ignore"):
            logging.disable_progress_bar()
            yield
    finally:
        logging.set_verbosity(verbosity)
        if had_bars:
            logging.enable_progress_bar()
