"""Makes tiny Transformers folders with random weights, one for each family of pretrained models.

Each function fills `folder` and returns it. The vocabulary is learned from `lines`. The models
write a few pieces of nonsense and then stop.
"""

import io
import json
from pathlib import Path

import sentencepiece
import torch
import transformers

LINES = (
    "translate English to German: the house is small",
    "the quick brown fox jumps over the lazy dog.",
    "open the file [1] and save [2], please!",
    "das Haus ist klein, und der Hund ist groß.",
    "bitte die Datei [1] öffnen und [2] speichern?",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ 0123456789",
)
NLLB_TAGS = ["eng_Latn", "deu_Latn", "por_Latn", "zho_Hans", "zho_Hant"]
_SHAPE = {
    "d_model": 32,
    "encoder_layers": 1,
    "decoder_layers": 1,
    "encoder_attention_heads": 2,
    "decoder_attention_heads": 2,
    "encoder_ffn_dim": 64,
    "decoder_ffn_dim": 64,
    "max_position_embeddings": 128,
    "scale_embedding": True,
    "init_std": 0.2,
}


def tiny_t5(folder: Path, lines=LINES, **settings) -> Path:
    pieces = _splitter(folder / "spiece.model", lines, pad_id=0, eos_id=1, unk_id=2, bos_id=-1)
    splitter = sentencepiece.SentencePieceProcessor(str(folder / "spiece.model"))
    scored = [(piece, splitter.get_score(n)) for n, piece in enumerate(pieces)]
    transformers.T5Tokenizer(vocab=scored, extra_ids=0).save_pretrained(folder)
    task = {"prefix": "translate English to German: "}
    config = transformers.T5Config(
        vocab_size=len(pieces) + 4,
        d_model=32,
        d_kv=16,
        d_ff=64,
        num_layers=1,
        num_heads=2,
        decoder_start_token_id=0,
        **{"task_specific_params": {"translation_en_to_de": task}, **settings},
    )
    return _save(folder, config)


def tiny_marian(folder: Path, lines=LINES, tags=(), source="en", target="de") -> Path:
    """A model with `tags` such as `>>deu<<` writes several languages."""
    sides = (
        _splitter(folder / "source.spm", lines),
        _splitter(folder / "target.spm", lines, "bpe"),
    )
    pieces = dict.fromkeys(["</s>", "<unk>", *tags, *sides[0][3:], *sides[1][3:], "<pad>"])
    _write(folder / "vocab.json", **{piece: n for n, piece in enumerate(pieces)})
    _write(
        folder / "tokenizer_config.json",
        tokenizer_class="MarianTokenizer",
        source_lang=source,
        target_lang=target,
    )
    last = len(pieces) - 1
    config = transformers.MarianConfig(
        vocab_size=len(pieces),
        pad_token_id=last,
        decoder_start_token_id=last,
        eos_token_id=0,
        **_SHAPE,
    )
    return _save(folder, config)


def tiny_m2m(folder: Path, lines=LINES) -> Path:
    pieces = _fairseq_pieces(folder, lines)
    _write(folder / "vocab.json", **{piece: n for n, piece in enumerate(pieces)})
    _write(folder / "tokenizer_config.json", tokenizer_class="M2M100Tokenizer")
    # The tokenizer numbers 100 languages and 8 spare pieces after those of the file.
    return _save(folder, transformers.M2M100Config(vocab_size=len(pieces) + 108, **_SHAPE))


def tiny_nllb(folder: Path, lines=LINES) -> Path:
    pieces = [*_fairseq_pieces(folder, lines), *NLLB_TAGS, "<mask>"]
    tokenizer = transformers.NllbTokenizer(
        vocab={piece: n for n, piece in enumerate(pieces)},
        merges=[
            (piece[:cut], piece[cut:])
            for piece in pieces[4 : -len(NLLB_TAGS) - 1]
            for cut in range(1, len(piece))
            if piece[:cut] in pieces and piece[cut:] in pieces
        ],
        additional_special_tokens=NLLB_TAGS,
    )
    tokenizer.save_pretrained(folder)
    return _save(folder, transformers.M2M100Config(vocab_size=len(pieces) + 2, **_SHAPE))


MAKERS = {"t5": tiny_t5, "marian": tiny_marian, "m2m": tiny_m2m, "nllb": tiny_nllb}


def _fairseq_pieces(folder, lines):
    pieces = _splitter(folder / "sentencepiece.bpe.model", lines, "bpe")
    return ["<s>", "<pad>", "</s>", "<unk>", *pieces[3:]]


def _splitter(path, lines, kind="unigram", **numbers):
    """Write a SentencePiece model, and return its pieces."""
    model = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(lines),
        model_writer=model,
        model_type=kind,
        vocab_size=len(set("".join(lines))) + 60,
        hard_vocab_limit=False,
        character_coverage=1.0,
        num_threads=1,
        minloglevel=2,
        **numbers,
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(model.getvalue())
    splitter = sentencepiece.SentencePieceProcessor(model_proto=model.getvalue())
    return [splitter.id_to_piece(n) for n in range(splitter.get_piece_size())]


def _write(path, /, **fields):
    path.write_text(json.dumps(fields))


def _save(folder, config):
    with torch.random.fork_rng():
        torch.manual_seed(0)
        network = transformers.AutoModelForSeq2SeqLM.from_config(config)
        _teach_to_stop(network)
    transformers.utils.logging.disable_progress_bar()
    network.save_pretrained(folder)
    return folder


def _teach_to_stop(network):
    """Train on noise for a moment, since a wholly random model never ends a sentence."""
    config = network.config
    # Noise would make the embeddings all alike, and then the model could learn nothing else.
    weights = [weight for weight in network.parameters() if len(weight) != config.vocab_size]
    optimizer = torch.optim.Adam(weights, 0.005)
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    for step in range(40):
        labels = torch.randint(12, 40, (8, 4 + step % 2))
        labels[:, -1] = config.eos_token_id
        network(torch.randint(4, config.vocab_size - 1, (8, 8)), labels=labels).loss.backward()
        optimizer.step()
        optimizer.zero_grad()
    torch.set_num_threads(threads)
    if config.model_type == "marian":  # A real one starts its decoder from zeros.
        network.get_input_embeddings().weight.data[-1] = 0
