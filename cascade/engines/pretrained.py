"""The engine `hf:`, which runs a pretrained sequence-to-sequence model through CTranslate2."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import ctranslate2

from cascade.engines.base import Engine, EngineError, Query
from cascade.engines.converted import CARD, FORMAT, SPLITTERS, read_card, read_vocabulary
from cascade.engines.families import prompt_for
from cascade.engines.pieces import Pieces
from cascade.formats.pairs import Languages, Pair
from cascade.support.disk.atomic import replacing_folder
from cascade.support.disk.folders import cache_folder
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import thread_count
from cascade.support.parallel.stopping import check_stop
from cascade.support.progress import log


class DecodingSettings(NamedTuple):
    """How a pretrained model is run."""

    beam: int = 4  # This is also the largest number of drafts. Time grows in proportion.
    length_step: int = 8  # Sources are rounded up to this, so that many share one length limit.
    spare_pieces: int = 8  # A short source may need this many pieces beyond its share.
    drafted_together: int = 32  # Larger batches of sentences are no faster.
    scored_together: int = 512  # A batch of this many pieces keeps the table of scores small.


DECODING = DecodingSettings()


class PretrainedEngine(Engine):
    """A T5, Marian, M2M or NLLB model. Each call takes one core, and calls run side by side."""

    can_score = True

    def __init__(self, name: str, languages: Languages) -> None:
        """Open a hub name, a Transformers folder or a fine-tuned folder. Raises InputError."""
        folder = _converted(name)
        self._card = card = read_card(folder)
        try:
            vocabulary = read_vocabulary(folder)
            prompt = prompt_for(card, vocabulary, languages)
            splitters = [(folder / file).read_bytes() for file in SPLITTERS]
            self._pieces = Pieces(card, vocabulary, splitters, prompt)
            self._translator = ctranslate2.Translator(
                str(folder), compute_type="int8", inter_threads=thread_count(None), intra_threads=1
            )
        except InputError:
            raise
        except (OSError, RuntimeError, ValueError, TypeError, IndexError, MemoryError) as error:
            raise InputError(f"this engine is damaged: {error}", Place(str(folder))) from None
        self.name = card.name
        self.identity = repr(("hf", card.digest, tuple(prompt), tuple(DECODING)))

    def drafts(self, queries: Sequence[Query]) -> list[list[str]]:
        """Return the distinct finished hypotheses of each query. An over-long one has none."""
        sources = {query.text: self._pieces.of_source(query.text) for query in queries}
        fitting = [t for t in sources if t.strip() and len(sources[t]) <= self._card.longest]
        fitting.sort(key=lambda text: (len(sources[text]), text))
        found: dict[str, list[str]] = {}
        # A batch has one length limit, which must not depend on the neighbours of a sentence.
        for limit, group in groupby(fitting, lambda text: self._limit(sources[text])):
            texts, size = list(group), DECODING.drafted_together
            for batch in (texts[start : start + size] for start in range(0, len(texts), size)):
                check_stop()
                drafts = self._translate([sources[text] for text in batch], limit)
                found.update(zip(batch, drafts, strict=True))
        return [list(found.get(query.text, ())) for query in queries]

    def costs(self, pairs: Sequence[Pair]) -> list[float]:
        """Return -ln p of each translation and its end token, or infinity if it is too long."""
        sources = {text: self._pieces.of_source(text) for text in {pair[0] for pair in pairs}}
        targets = {text: self._pieces.of_target(text) for text in {pair[1] for pair in pairs}}
        fitting = sorted(
            (len(targets[target]) + 1, len(sources[source]), source, target)
            for source, target in set(pairs)
            if max(len(sources[source]), len(targets[target]) + 1) <= self._card.longest
        )
        forced = len(self._pieces.prompt.target_tags)
        found: dict[Pair, float] = {}
        for batch in _scoring_batches(fitting):
            check_stop()
            with self._reporting():
                results = self._translator.score_batch(
                    [sources[source] for source, _ in batch],
                    [targets[target] for _, target in batch],
                    max_input_length=0,
                )
            for pair, result in zip(batch, results, strict=True):
                found[pair] = -sum(result.log_probs[forced:])
        return [found.get(pair, math.inf) for pair in pairs]

    def _limit(self, source: Sequence[str]) -> int:
        """Return the largest number of pieces that a translation of `source` may have."""
        step = DECODING.length_step
        length = step * math.ceil((len(source) - self._pieces.prompt_length) / step)
        return min(int(self._card.stretch * length) + DECODING.spare_pieces, self._card.longest)

    def _translate(self, sources: list[list[str]], limit: int) -> list[list[str]]:
        tags = list(self._pieces.prompt.target_tags)
        with self._reporting():
            results = self._translator.translate_batch(
                sources,
                target_prefix=[tags] * len(sources) if tags else None,
                beam_size=DECODING.beam,
                num_hypotheses=DECODING.beam,
                max_input_length=0,
                max_decoding_length=limit,
                return_end_token=True,
                return_scores=True,
                # With a penalty, the search stops at the first few endings, even if a much better
                # hypothesis is still open. So length is taken into account only afterwards.
                length_penalty=0,
            )
        return [
            self._finished(_by_mean_score(result.hypotheses, result.scores)) for result in results
        ]

    def _finished(self, hypotheses: Sequence[list[str]]) -> list[str]:
        """Return the distinct texts of the hypotheses that the length limit did not cut."""
        ended = (pieces[:-1] for pieces in hypotheses if pieces[-1:] == [self._card.end])
        return list(dict.fromkeys(filter(None, map(self._pieces.text_of, ended))))

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError) as error:
            raise EngineError(f"{self.name} failed: {error}") from error


def _by_mean_score(hypotheses: Sequence[list[str]], scores: Sequence[float]) -> list[list[str]]:
    """Return the hypotheses in the order of their log probability for each piece."""
    scored = zip(hypotheses, scores, strict=True)
    return [pieces for pieces, _ in sorted(scored, key=lambda each: -each[1] / (len(each[0]) or 1))]


def _scoring_batches(rows: Sequence[tuple[int, int, str, str]]) -> Iterator[list[Pair]]:
    """Cut rows of two lengths and two texts into batches of a limited size after padding."""
    batch: list[Pair] = []
    width = 0
    for target_length, source_length, source, target in rows:
        width = max(width, target_length, source_length)
        if batch and (len(batch) + 1) * width > DECODING.scored_together:
            yield batch
            batch, width = [], max(target_length, source_length)
        batch.append((source, target))
    if batch:
        yield batch


def located(name: str) -> str:
    """Return a folder's full path, or a hub name as it is. Raises InputError for anything else."""
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    if name and path.is_dir():
        if not ((path / CARD).is_file() or (path / "config.json").is_file()):
            raise InputError("this folder has no `config.json`, so it is no model", Place(name))
        return str(path.resolve())
    if not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)?", name, re.ASCII) or path.exists():
        raise InputError(f"`{name}` is neither a folder nor the name of a model on the hub")
    return name


def _converted(name: str) -> Path:
    """Return the folder of the converted model, converting it into the cache the first time."""
    name = located(name)
    if (Path(name) / CARD).is_file():
        return Path(name)
    files = sorted(filter(Path.is_file, Path(name).glob("*")))
    stamps = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    key = hashlib.sha256(ascii((FORMAT, name, stamps)).encode()).hexdigest()[:16]
    folder = cache_folder() / "engines" / f"{Path(name).name[:64]}-{key}"
    if not (folder / CARD).is_file():
        from cascade.engines import converting

        log.info(f"converting {converting.shown_name(name)}, which is done only once")
        original = converting.load(name)
        with replacing_folder(folder) as draft:
            converting.write(original, draft)
    return folder
