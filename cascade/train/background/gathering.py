"""Turns the paths that a user gives as background into aligned corpora, and says what it found."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from cascade.align.bitext import Pairs
from cascade.corpora.collection import Found, read_collection, stem_of
from cascade.corpora.folders import files_in
from cascade.formats.pairs import Languages, is_same_language, languages_of
from cascade.model.aligned_text import AlignedText, Corpus
from cascade.model.disk.folder import MANIFEST
from cascade.model.disk.storage import load_model
from cascade.settings.training import TrainingSettings
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log, track
from cascade.text.closed_words import closed_words, list_of_language, lists_used_by
from cascade.train.background.aligning import aligned_pairs, cleaned, target_text
from cascade.train.background.selection import plain_words, preselected

_SAMPLE = 3000  # pairs that show the language of a text
_FEWEST_TO_JUDGE = 250  # With fewer distinct words, a corpus cannot show its language.
_MOST_WARNINGS = 5


class Wanted:
    """The user's corpus and the options of its training, which a background has to suit."""

    def __init__(
        self,
        pairs: Pairs,
        languages: tuple[str, str] | None,
        tokenized: bool,
        keep: tuple[str, ...],
        settings: TrainingSettings,
        encoding: str | None,
        jobs: int | None,
    ) -> None:
        self.pairs, self._given, self.tokenized, self.keep = pairs, languages, tokenized, keep
        self.settings, self.encoding, self.jobs = settings, encoding, jobs

    @cached_property
    def words(self) -> list[set[str]]:
        return [{w for pair in self.pairs for w in plain_words(pair[side])} for side in (0, 1)]

    @cached_property
    def languages(self) -> Languages:
        """The languages as they are named, or else as their listed words show them."""
        named = self._given or languages_of(self.pairs)[:2]
        guesses = (lists_used_by(words) or () for words in self.words)
        sure = (guess[0] if len(guess) == 1 else "" for guess in guesses)
        return Languages(*(code or guess for code, guess in zip(named, sure, strict=True)))

    def oriented(self, found: Found) -> Pairs:
        """Return a file's pairs the way round that their words show, or none if foreign."""
        pairs = found.pairs
        if found.is_named or not pairs:
            return pairs
        sample = pairs[:: 1 + len(pairs) // _SAMPLE]
        (source, as_target), (as_source, target) = (self._fit(sample, side) for side in (0, 1))
        is_turned = as_target + as_source > source + target
        if is_turned and not any(pair[0] for pair in sample):
            return []
        if is_turned:
            pairs, source, target = [pair[::-1] for pair in pairs], as_source, as_target
        least = self.settings.background.least_fit * max(source, target, 0.2)
        fit = min(source, target) if any(pair[0] for pair in sample) else target
        theirs = {word for pair in sample for word in plain_words(pair[not is_turned])}
        if self._is_other_language(theirs):
            return []
        if fit < least and min(len(theirs), *map(len, self.words)) > _FEWEST_TO_JUDGE:
            return []
        if fit < least:
            log.warning(f"{found.path}: it shares few words with your corpus; check its language")
        return pairs

    def _is_other_language(self, words: set[str]) -> bool:
        """Return whether listed words show that a text is not in our target language."""
        code, theirs = self.languages.target, lists_used_by(words)
        ours = list_of_language(code) if code else lists_used_by(self.words[1])
        is_listed = ours is not None and closed_words(ours).has_negations
        return bool(is_listed and ours and theirs and set(ours).isdisjoint(theirs))

    def _fit(self, pairs: Pairs, column: int) -> tuple[float, float]:
        """Return the shares of a column's words that only our source has, and only our target."""
        words = [word for pair in pairs for word in plain_words(pair[column])]
        source, target = self.words
        hits = [(word in source) - (word in target) for word in words]
        return hits.count(1) / (len(words) + 1), hits.count(-1) / (len(words) + 1)


def gathered(paths: Paths, wanted: Wanted) -> tuple[Corpus, ...]:
    """Return the corpora of each path. Files that differ only in their suffix belong together."""
    groups: dict[tuple[Path, bool], list[Path]] = defaultdict(list)
    for path in dict.fromkeys(map(Path, as_paths(paths))):
        groups[path if path.is_dir() else stem_of(path), path.is_dir()].append(path)
    corpora: list[Corpus] = []
    for (stem, is_folder), files in groups.items():
        name = (files[0] if len(files) == 1 else stem).resolve().name
        if missing := next((file for file in files if not file.exists()), None):
            raise InputError("no such file or folder", Place(str(missing)))
        if is_folder and (stem / MANIFEST).is_file():
            corpora += _of_model(stem, name, wanted)
        else:
            pairs = _read(files_in(stem) if is_folder else files, files[0], wanted)
            corpora += (Corpus.of(name, text) for text in _texts(pairs, name, wanted))
    return tuple(corpora)


def _of_model(folder: Path, name: str, wanted: Wanted) -> list[Corpus]:
    """Return a model's corpus, with the links that it has, and then its own background."""
    model, place = load_model(folder), Place(str(folder))
    if not model.pairs:
        raise InputError("this model holds no training text; give its corpus instead", place)
    sides = zip(model.languages, (model.source_text, model.target_text), strict=False)
    theirs = [code or text.language for code, text in sides]
    is_straight, is_turned = (
        all(map(is_same_language, theirs[::n], wanted.languages)) for n in (1, -1)
    )
    if is_straight and not (all(theirs) and all(wanted.languages[:2])):
        pairs = wanted.oriented(Found(folder, model.pairs))
        is_straight, is_turned = pairs is model.pairs, bool(pairs)
    if not (is_straight or is_turned):
        cause = f"this model translates {_spelled(theirs)}, and yours {_spelled(wanted.languages)}"
        raise InputError(cause, place)
    if model.source_text.verbatim_text != wanted.tokenized and model.background:
        log.warning(f"{name}: its own background is left out, since that is tokenized otherwise")
    if not model.aligned or model.source_text.verbatim_text != wanted.tokenized:
        pairs = model.pairs if is_straight else [pair[::-1] for pair in model.pairs]
        return [Corpus.of(name, text) for text in _texts(pairs, name, wanted)]
    log.info(f"{name}: {model.aligned.text.source.size:,} pairs, which are aligned already")
    corpora = [Corpus.of(name, model.aligned.text), *model.background]
    if is_straight:
        return corpora
    return [Corpus.of(c.name, c.text.turned()) for c in corpora if len(c.text.source.words)]


def _spelled(languages: Sequence[str]) -> str:
    return " to ".join(code or "an unnamed language" for code in languages[:2])


def _read(files: Sequence[Path], given: Path, wanted: Wanted) -> Pairs:
    """Return the pairs in our languages. Within a folder, a broken file is only warned of."""
    pairs, used, broken = list[tuple[str, str]](), 0, 0
    found = read_collection(files, wanted.languages, wanted.encoding, not given.is_dir())
    for each in track(found, "reading the background"):
        if each.fault and not given.is_dir():
            raise each.fault
        if each.fault and (broken := broken + 1) <= _MOST_WARNINGS:
            log.warning(f"{each.fault}; this file is left out")
        own = wanted.oriented(each)
        pairs += own
        used += bool(own)
    if not pairs:
        advice = "" if all(wanted.languages[:2]) else "; name the languages with --languages"
        cause = "it is empty, or its header, its name or its words show other languages"
        cause = f"there is no text here for {_spelled(wanted.languages)}: {cause}{advice}"
        raise InputError(cause, Place(str(given)))
    if not wanted.languages.target:
        log.warning(f"{given}: its language cannot be checked, unless you give --languages")
    if given.is_dir():
        faults = f", and left out {broken:,} broken one(s)" * bool(broken)
        log.info(f"{given}: read {used:,} file(s) for {_spelled(wanted.languages)}{faults}")
    return pairs


def _texts(found: Pairs, name: str, wanted: Wanted) -> list[AlignedText]:
    """Return the parallel text with its links, and the text that has only the target language."""
    settings, texts = wanted.settings, []
    if parallel := [pair for pair in found if pair[0].strip()]:
        pairs = cleaned(parallel, wanted.tokenized, wanted.keep, settings)
        left = len(parallel) - len(pairs)
        rest = f"; {left:,} more were repeats, untranslated or lopsided" * bool(left)
        log.info(f"{name}: {len(pairs):,} pairs{rest}")
        if pairs := preselected(wanted.pairs, pairs, 0, settings.background):
            codes = wanted.languages
            texts.append(aligned_pairs(pairs, codes, wanted.tokenized, settings, wanted.jobs))
    if lines := list(dict.fromkeys(pair for pair in found if pair[1] and not pair[0])):
        log.info(f"{name}: {len(lines):,} lines in the target language")
        chosen = preselected(wanted.pairs, lines, 1, settings.background)
        texts.append(target_text([line for _, line in chosen], wanted.tokenized))
    return texts
