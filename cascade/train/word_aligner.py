"""Word alignment as a tool of its own: train, align, save, and list the lexicon."""

import json
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from cascade.align.bitext import Bitext, Pairs, check_usable, learn_conventions, tokenize_pairs
from cascade.align.words.cells import LONGEST_SIDE, Cells, number_cells
from cascade.align.words.cherry_lin import Trees, no_trees
from cascade.align.words.fertility_rows import distortion_rows, fertility_rows
from cascade.align.words.ibm345 import USUAL_P1
from cascade.align.words.joint import Aligner
from cascade.align.words.links import Links
from cascade.align.words.methods import (
    FERTILITY_MODELS,
    P1,
    Arrays,
    Method,
    Start,
    carry_over,
    entry_keys,
    hmm_parameters,
    posteriors_by,
    train_method,
)
from cascade.align.words.symmetrising import Symmetrisation, symmetrise
from cascade.formats.annotations.conllu import read_parses, tree_over
from cascade.support.arrays import Longs
from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths
from cascade.support.progress import log, silence
from cascade.text.conventions import Conventions

FORMAT = 2
DEFAULT_THRESHOLD = 0.55


@dataclass(frozen=True)
class _Text:
    """Pairs as a method reads them. If the tree is the target's, the sides have changed places."""

    bitext: Bitext
    cells: Cells
    trees: Trees


@dataclass(frozen=True, repr=False, eq=False)
class WordAligner:
    """A trained word aligner. Make one with `train` or `load`; its fields are private."""

    _method: Method
    _texts: tuple[Conventions, Conventions]
    _words: Sequence[str]
    _is_turned: bool
    _keys: Longs
    _arrays: Arrays
    _trained_on: _Text | None = None

    @staticmethod
    def train(
        pairs: Pairs,
        method: Method = "joint",
        *,
        tokenized: bool = False,
        parses: str | Path | None = None,
        start: Start = "joint",
        p1: P1 = None,
        jobs: int | None = None,
    ) -> "WordAligner":
        """`parses` is a CoNLL-U file of one side, for the methods `cherry-lin` and `phi2`.

        The fertility models `start` from `joint` or the plain `hmm`. `p1` is the chance that a
        word brings a spurious one, or "learn". It is 0.05 from `joint`, and learned from `hmm`.
        """
        if method not in get_args(Method):
            raise InputError(f"no method {method!r}; there are {', '.join(get_args(Method))}")
        if start not in get_args(Start):
            raise InputError("the start is joint or hmm")
        if not (0 < p1 < 1 if isinstance(p1, float) else p1 in (None, "learn")):
            raise InputError(f"p1 is learn, or a number above 0 and below 1, not {p1}")
        check_usable(pairs, "training")
        if (start != "joint" or p1) and method not in FERTILITY_MODELS:
            raise InputError(f"only {', '.join(FERTILITY_MODELS)} have a start and a p1")
        texts = learn_conventions(pairs, tokenized)
        bitext = tokenize_pairs(pairs, *texts)
        is_turned = parses is not None and _is_of_target(bitext, parses)
        text = _prepare(bitext, method, parses, is_turned)
        words = bitext.symbols.words
        arrays = train_method(method, text.cells, words, text.trees, jobs, start, p1)
        return WordAligner(method, texts, words, is_turned, entry_keys(text.cells), arrays, text)

    def align(
        self,
        pairs: Pairs | None = None,
        *,
        symmetrisation: Symmetrisation = "posterior",
        threshold: float = DEFAULT_THRESHOLD,
        grammars: Paths = (),
        reverse: bool = False,
        indir: str | Path | None = None,
        encoding: str | None = None,
        parses: str | Path | None = None,
        jobs: int | None = None,
    ) -> list[list[tuple[int, int]]]:
        """Each pair's links, as (source, target) positions. The default is the training pairs.

        `posterior` keeps the links whose mean posterior passes `threshold`. With `grammars`, no
        link leaves a pair of spans that the graph alignment has labelled.
        """
        if symmetrisation not in get_args(Symmetrisation):
            raise InputError(f"the symmetrisations are {', '.join(get_args(Symmetrisation))}")
        text, arrays = self._trained_on, self._arrays
        if pairs is not None:
            bitext = replace(tokenize_pairs(pairs, *self._texts), known_words=self._words)
            text = _prepare(bitext, self._method, parses, self._is_turned)
            arrays = carry_over(arrays, self._keys, text.cells, bitext.symbols.words)
            _warn_if_turned(self._keys, entry_keys(text.cells))
        if text is None:
            raise InputError("an aligner that was loaded needs pairs to align")
        posteriors = posteriors_by(self._method, arrays, text.cells, text.trees)
        links = symmetrise(text.cells, posteriors, symmetrisation, threshold, jobs)
        if self._is_turned:
            links = Links.gather(links.pairs(), links.target, links.source, text.cells.source.size)
        if grammars:
            from cascade.train.labelling import label_corpus
            from cascade.train.training import load_lower_levels

            source_text, target_text = self._texts
            grammar = load_lower_levels(grammars, reverse, indir, encoding)
            grammar = grammar.map_words(source_text.split_word, target_text.split_word)
            if self._method in ("joint", "hmm", *FERTILITY_MODELS):
                hmm = Aligner(text.cells, hmm_parameters(arrays))
            else:
                hmm = text.bitext.aligner(jobs)
            links = label_corpus(text.bitext, grammar, target_text.split, hmm, links, jobs).links
        return links.rows()

    def tokens(self, source: str, target: str) -> tuple[list[str], list[str]]:
        """The tokens that a pair's links count."""
        return self._texts[0].split(source), self._texts[1].split(target)

    def lexicon(self, least: float = 0.01) -> Iterator[tuple[str, str, float, float]]:
        """Source word, target word, p(target|source) and p(source|target), if one reaches `least`.

        `cherry-lin`, `phi2` and `dice` have one number for a pair, and give it twice.
        """
        names = {"cherry-lin": "entry_links", "phi2": "entry_gains", "dice": "entry_dice"}
        values = self._arrays[names.get(self._method, "entry_lexicon")]
        table = np.broadcast_to(values, (2, len(self._keys)))
        kept = np.flatnonzero(table.max(0) >= least)
        keys, rows = self._keys[kept].tolist(), []
        for key, forward, backward in zip(keys, *table[:, kept].tolist(), strict=True):
            words = self._words[key >> 32], self._words[key & 0xFFFFFFFF]
            source, target = words[::-1] if self._is_turned else words
            rows.append((source, target, forward, backward))
        return iter(sorted(rows, key=lambda row: (row[0], -row[2])))

    def table(self, name: Literal["fertility", "distortion"]) -> list[list[str]]:
        """A table of `ibm3`, `ibm4` or `ibm5`, as rows of text below a row of titles."""
        if self._method not in FERTILITY_MODELS or name not in ("fertility", "distortion"):
            raise InputError(f"the method {self._method} has no {name} table")
        model = self._arrays, self._keys, self._words
        if name == "fertility":
            return list(fertility_rows(*model))
        return list(distortion_rows(*model, FERTILITY_MODELS[self._method]))

    def save(self, path: str | Path) -> None:
        """Write one file: numpy arrays in a zip archive, with no pickle."""
        texts = [text.to_json() for text in self._texts]
        about = [FORMAT, self._method, texts, self._words, self._is_turned]
        with replacing_file(path) as draft, draft.open("wb") as file:
            header = np.frombuffer(json.dumps(about).encode(), np.uint8)
            np.savez(file, about=header, entries=self._keys, **self._arrays)

    @staticmethod
    def load(path: str | Path) -> "WordAligner":
        place = Place(str(path))
        try:
            with np.load(path, allow_pickle=False) as archive:
                arrays = dict(archive)
            version, *about = json.loads(arrays.pop("about").tobytes())
            if version > FORMAT:
                cause = f"this aligner has the newer format {version}; upgrade cascade"
                raise InputError(cause, place)
            method, texts, words, is_turned = about
            keys = arrays.pop("entries")
            if version == 1 and method in FERTILITY_MODELS:
                arrays["p1"] = np.full(2, USUAL_P1)
            _check_shapes(method, arrays, len(keys), len(words))
            source_text, target_text = map(Conventions.from_json, texts)
        except InputError:
            raise
        except OSError as error:
            raise InputError(error.strerror or str(error), place) from None
        except (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, RuntimeError):
            raise InputError("this is not a saved aligner, or it is damaged", place) from None
        return WordAligner(method, (source_text, target_text), words, is_turned, keys, arrays)


def _warn_if_turned(known: Longs, keys: Longs) -> None:
    straight, turned = (np.isin(own, known).sum() for own in (keys, keys << 32 | keys >> 32))
    if turned > 2 * straight + 10:
        log.warning("the aligner knows these pairs the other way round; are the sides swapped?")


def _check_shapes(method: Any, arrays: Arrays, entries: int, words: int) -> None:
    """Compiled code indexes these unchecked, so they must look like the result of training."""
    with silence():
        sample = WordAligner.train([("a", "b")], method, tokenized=True)._arrays
    if "p1" in sample and not ((arrays["p1"] > 0) & (arrays["p1"] < 1)).all():
        raise ValueError("p1")
    for name, model in sample.items():
        array = arrays[name]
        last = {"entry": entries, "word": words}.get(name.partition("_")[0], model.shape[-1])
        if name in ("keys", "ratios"):
            last = len(arrays["keys"])
        is_sound = name != "word_classes" or ((array >= 0) & (array <= model.max())).all()
        if (array.dtype, array.shape) != (model.dtype, (*model.shape[:-1], last)) or not is_sound:
            raise ValueError(name)


def _is_of_target(bitext: Bitext, parses: str | Path) -> bool:
    forms = (f for p in read_parses(parses)[:100] for f in (*p.words, *dict(p.surface)))
    parsed = {word for form in forms for word in form.lower().split()}
    source, target = (
        sum(word.lower() in parsed for words in side[:100] for word in words)
        / max(sum(map(len, side[:100])), 1)
        for side in (bitext.sources, bitext.targets)
    )
    return target > source


def _prepare(bitext: Bitext, method: Method, parses: str | Path | None, is_turned: bool) -> _Text:
    sides = (bitext.target, bitext.source) if is_turned else (bitext.source, bitext.target)
    cells = number_cells(*sides)
    lengths = np.maximum(*(np.diff(side.offsets) for side in sides))
    if too_long := int((lengths > LONGEST_SIDE).sum()):
        log.warning(f"{too_long} pair(s) of over {LONGEST_SIDE} words get no links; split them")
    if parses is None:
        return _Text(bitext, cells, no_trees(cells))
    if method not in ("cherry-lin", "phi2"):
        raise InputError("only the methods cherry-lin and phi2 use a parse")
    return _Text(bitext, cells, _trees(bitext.targets if is_turned else bitext.sources, parses))


def _trees(sentences: Sequence[Sequence[str]], path: str | Path) -> Trees:
    parses, sentences = read_parses(path), [words for words in sentences if words]
    trees = [tree_over(parse, words) for parse, words in zip(parses, sentences, strict=False)]
    if len(parses) != len(sentences):
        raise InputError(f"{len(parses)} parses for {len(sentences)} sentences", Place(str(path)))
    heads = [head for own, _ in trees for head in own]
    # A number that does not depend on the file, so that a saved model knows the relation again.
    relations = [zlib.crc32(name.encode()) >> 1 for _, own in trees for name in own]
    return Trees(np.array(heads, np.int32), np.array(relations, np.int32))
