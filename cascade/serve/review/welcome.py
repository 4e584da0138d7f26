"""What the first screen says about a model, and a file to try it on."""

from collections import Counter
from typing import Any

from cascade.corpora.corpus_writing import corpus_bytes
from cascade.formats.pairs import Pair
from cascade.serve.live_model import LiveModel
from cascade.text.markup.conservation import is_prose

TOPICS, SAMPLES, REVIEWED = 10, 12, 2
_SHORTEST_TOPIC = 6  # Shorter words are mostly those of every text.


def about(model: LiveModel) -> dict[str, Any]:
    own, engine = model.pipeline.model, model.pipeline.resources.setup.engine
    counts = Counter({w: n for w, n in own.known_words.counts.items() if len(w) >= _SHORTEST_TOPIC})
    words = (word for word, _ in counts.most_common(3 * TOPICS) if is_prose(word))
    return {
        "pairs": len(own.pairs),
        "corrections": len(model.pipeline.corrections),
        "topics": [word for word in words if not own.source_text.closed_words.is_closed(word)][
            :TOPICS
        ],
        "background": [corpus.name for corpus in own.background],
        "has_engine": engine is not None,
        "example": next((source for source, _ in _samples(model)), ""),
    }


def sample_file(model: LiveModel) -> bytes:
    """Return a PO file of the model's own sentences, of which the first few are translated."""
    pairs = [
        (source, target * (n < REVIEWED)) for n, (source, target) in enumerate(_samples(model))
    ]
    return corpus_bytes(pairs, model.pipeline.model.languages, "sample.po")


def _samples(model: LiveModel) -> list[Pair]:
    plain = {
        s: t for s, t in model.pipeline.model.pairs if 20 <= len(s) <= 70 and (s + t).isprintable()
    }
    return list(plain.items())[:: max(len(plain) // SAMPLES, 1)][:SAMPLES]
