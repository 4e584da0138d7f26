"""Fine-tunes a pretrained translator on the user's pairs, on the processor."""

import math
import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import torch

from cascade.engines import converting
from cascade.engines.converted import CARD, Card
from cascade.engines.families import prompt_for
from cascade.engines.learner import Example, Learner
from cascade.engines.pieces import Pieces
from cascade.engines.pretrained import located
from cascade.formats.pairs import Languages, Pair
from cascade.support.disk.atomic import replacing_folder
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import thread_count
from cascade.support.progress import log, track


class FineTuningSettings(NamedTuple):
    """How a pretrained model learns from the pairs."""

    epochs: int = 4  # Time grows in proportion.
    batch_pieces: int = 800  # This counts both sides with padding. Smaller batches are slower.
    t5_rate: float = 0.0007
    other_rate: float = 0.0001  # The other families have much smaller weights than T5.
    letter_rate: float = 0.02  # New letters have far to go. This is in standard deviations.
    warm_up: float = 0.05  # The rate rises for this share of the steps, and then falls to zero.
    largest_gradient: float = 1.0  # One odd batch must not undo what was learned.
    held_out_share: float = 0.03  # These sources are never learned, so they are few.
    most_held_out: int = 300
    fewest_held_out: int = 5  # The loss of fewer sources says nothing, so none is held out.
    longest: int = 256  # A pair with more pieces on a side takes too much memory, and is skipped.
    seed: int = 0


FINE_TUNING = FineTuningSettings()


def fine_tune(
    name: str, languages: Languages, pairs: Sequence[Pair], folder: Path, jobs: int | None
) -> None:
    """Train the model `name` on masked sentence pairs, and write it for `PretrainedEngine`.

    `folder` must be new or empty, or hold an earlier result, which is replaced. Raises InputError
    for a model that cannot be trained, for languages that it lacks, and if no pair can be used.
    """
    name = located(name)
    if (Path(name) / CARD).is_file():
        raise InputError("a converted model cannot be fine-tuned; name its original", Place(name))
    if folder.is_dir() and any(folder.iterdir()) and not (folder / CARD).is_file():
        raise InputError("this folder holds something other than an engine", Place(str(folder)))
    pairs = [pair for pair in pairs if pair[0].strip() and pair[1].strip()]
    with _seeded(thread_count(jobs)):
        original = converting.load(name)
        card = replace(original.card, name=f"{original.card.name}, adapted", is_adapted=True)
        prompt = prompt_for(card, original.vocabulary, languages)
        pieces = Pieces(card, original.vocabulary, original.splitters, prompt)
        letters = sorted({letter for pair in pairs for letter in pieces.missing_letters(*pair)})
        vocabulary = [*original.vocabulary, *letters]
        pieces = Pieces(card, vocabulary, original.splitters, prompt)
        examples = _examples(pairs, pieces, vocabulary, card)
        log.info(
            f"fine-tuning {original.card.name} on {len(examples):,} of {len(pairs):,} pairs, "
            f"with {len(letters):,} new letters"
        )
        learner = Learner(original, len(letters), len(prompt.target_tags))
        rate = FINE_TUNING.t5_rate if card.family == "t5" else FINE_TUNING.other_rate
        _train(learner, *_hold_out(examples), rate)
        learner.finish()
        card = replace(
            card,
            source=card.source or languages.source,
            target=card.target or languages.target,
            added_letters="".join(letters),
            stretch=max(card.stretch, _stretch(examples, pieces.prompt_length)),
        )
        with replacing_folder(folder) as draft:
            converting.write(original._replace(card=card, vocabulary=vocabulary), draft)


def _examples(
    pairs: Sequence[Pair], pieces: Pieces, vocabulary: Sequence[str], card: Card
) -> list[Example]:
    numbers = {piece: number for number, piece in enumerate(vocabulary)}
    examples = []
    for source, target in pairs:
        sides = pieces.of_source(source), [*pieces.of_target(target), card.end]
        if max(map(len, sides)) <= min(FINE_TUNING.longest, card.longest):
            examples.append(Example(*([numbers[piece] for piece in side] for side in sides)))
    if not examples:
        raise InputError("fine-tuning needs pairs that are neither empty nor very long")
    return examples


def _stretch(examples: Sequence[Example], prompt_length: int) -> float:
    """Return a ratio of lengths that nearly all pairs keep. Spelling by letters makes it large."""
    ratios = sorted(len(target) / (len(source) - prompt_length) for source, target in examples)
    return round(ratios[len(ratios) * 99 // 100], 2)


def _hold_out(examples: Sequence[Example]) -> tuple[list[Example], list[Example]]:
    """Return the examples to learn and those to judge by. No source is among both."""
    sources = sorted({tuple(example.source) for example in examples})
    count = min(int(FINE_TUNING.held_out_share * len(sources)), FINE_TUNING.most_held_out)
    if count < FINE_TUNING.fewest_held_out:
        return list(examples), []
    held = set(random.Random(FINE_TUNING.seed).sample(sources, count))
    return (
        [example for example in examples if tuple(example.source) not in held],
        [example for example in examples if tuple(example.source) in held],
    )


def _batches(examples: Sequence[Example], chance: random.Random) -> list[list[Example]]:
    """Return batches in random order, each of examples that are about equally long."""

    def place(example: Example) -> tuple[int, float]:
        # Targets fall into bands a fifth wide. In every other band the sources get shorter, so
        # that a batch across two bands needs little padding too.
        band = int(math.log(len(example.target), 1.2))
        return band, (-1) ** band * (len(example.source) + chance.random())

    batches: list[list[Example]] = [[]]
    for example in sorted(examples, key=place):
        longer = [*batches[-1], example]
        width = max(len(e.source) for e in longer) + max(len(e.target) for e in longer)
        if len(longer) * width > FINE_TUNING.batch_pieces:
            batches.append([])
        batches[-1].append(example)
    chance.shuffle(batches)
    return [batch for batch in batches if batch]


def _train(
    learner: Learner, examples: Sequence[Example], held_out: Sequence[Example], rate: float
) -> None:
    """Train until the held-out loss stops falling, and leave the learner with its best weights."""
    chance = random.Random(FINE_TUNING.seed)
    epochs = [_batches(examples, chance) for _ in range(FINE_TUNING.epochs)]
    steps = sum(map(len, epochs))
    letter_groups: list[dict[str, Any]] = [
        {"params": [change], "lr": FINE_TUNING.letter_rate * float(table.std())}
        for table, change in learner.changes.items()
    ]
    optimizer = torch.optim.AdamW([{"params": learner.weights}, *letter_groups], rate, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimizer, lambda step: min((step + 1) / (FINE_TUNING.warm_up * steps), 1 - step / steps)
    )
    weights = [*learner.weights, *learner.changes.values()]
    best = [weight.detach().clone() for weight in weights]
    lowest = _mean_loss(learner, held_out) if held_out else math.inf
    if held_out:
        log.info(f"before fine-tuning: held-out loss {lowest:.3f}")
    for number, batches in enumerate(epochs, 1):
        title, total = f"epoch {number} of {len(epochs)}", 0.0
        learner.network.train()
        for batch in track(batches, f"fine-tuning, {title}", len(batches)):
            total += _step(learner, batch, optimizer, weights)
            schedule.step()
        if not math.isfinite(total):
            raise InputError("fine-tuning failed, since the loss of this model is not a number")
        line = f"{title}: loss {total / _piece_count(examples):.3f}"
        if not held_out:
            log.info(line)
            continue
        loss = _mean_loss(learner, held_out)
        log.info(f"{line}, held-out loss {loss:.3f}")
        if loss >= lowest:
            log.info("the held-out loss has stopped falling, so this epoch is undone")
            _copy(best, weights)
            return
        lowest = loss
        _copy(weights, best)


def _step(
    learner: Learner,
    batch: Sequence[Example],
    optimizer: torch.optim.Optimizer,
    weights: Sequence[torch.Tensor],
) -> float:
    """Learn from one batch, and return its summed loss."""
    with torch.autocast("cpu", torch.bfloat16, enabled=_has_bfloat16()):
        loss = learner.loss(batch)
    torch.autograd.backward(loss / _piece_count(batch))
    torch.nn.utils.clip_grad_norm_(weights, FINE_TUNING.largest_gradient, foreach=True)
    optimizer.step()
    optimizer.zero_grad()
    return loss.item()


def _mean_loss(learner: Learner, examples: Sequence[Example]) -> float:
    learner.network.eval()
    with torch.no_grad():
        batches = _batches(examples, random.Random(FINE_TUNING.seed))
        return sum(learner.loss(batch).item() for batch in batches) / _piece_count(examples)


def _piece_count(examples: Sequence[Example]) -> int:
    return sum(len(example.target) for example in examples)


def _copy(sources: Sequence[torch.Tensor], targets: Sequence[torch.Tensor]) -> None:
    for source, target in zip(sources, targets, strict=True):
        target.detach().copy_(source.detach())


def _has_bfloat16() -> bool:
    """Tell whether the processor has bfloat16 units. Emulating them is slower than 32 bits."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)())


@contextmanager
def _seeded(threads: int) -> Iterator[None]:
    """Give torch a seed and a number of threads within this block."""
    before = torch.get_num_threads()
    torch.set_num_threads(threads)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(FINE_TUNING.seed)
            yield
    finally:
        torch.set_num_threads(before)
