"""A served model, which follows its files and keeps the last good state of each."""

import shutil
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from cascade.formats.pairs import Pair
from cascade.model.correction import entry_of
from cascade.model.disk.correction_log import LOG
from cascade.model.disk.folder import EDITABLE, MANIFEST
from cascade.model.disk.storage import save_model
from cascade.model.model import Model, empty_model
from cascade.serve.languages import codes_of
from cascade.serve.mends import Kind, Mends
from cascade.serve.served_model import ServedModel
from cascade.serve.watching import Watch, stamp_of
from cascade.support.disk.folders import cache_folder
from cascade.support.disk.locking import locked
from cascade.support.errors import InputError
from cascade.support.parallel.stopping import unstoppable
from cascade.support.paths import as_paths
from cascade.support.progress import log
from cascade.text.markup.kept import checked_expressions
from cascade.train.example import example_model
from cascade.translate.additions import Additions, load_additions
from cascade.translate.corrections import FollowedCorrections
from cascade.translate.drafts.opening import names_engine, with_engine

_EXAMPLE = "served-example"  # Each release has a folder of its own within this.


def _example_folder() -> Path:
    """A copy, so that what it is taught does not change the example of the other commands."""
    example, home = example_model(), cache_folder() / _EXAMPLE
    folder = home / example.folder.name
    home.mkdir(exist_ok=True)
    with locked(home):
        if not folder.exists():
            earlier = max(home.glob(f"*/{LOG}"), key=lambda log: log.stat().st_mtime, default=None)
            save_model(example, folder)
            if earlier:
                shutil.copy(earlier, folder)
    log.info(f"serving the example, which keeps its corrections in {folder}")
    return folder


def _empty_folder(languages: tuple[str, str] | None) -> Path:
    """Return the folder of an empty model of these languages, in which corrections can be kept."""
    if languages is None:
        raise InputError("an engine without a model needs --languages")
    model, home = empty_model(languages), cache_folder() / "served-empty"
    folder = home / "+".join(languages)
    home.mkdir(exist_ok=True)
    with locked(home):
        if not folder.exists():
            save_model(model, folder)
    log.info(f"serving an empty model, which keeps its corrections in {folder}")
    return folder


def _folder_of(served: ServedModel) -> Path:
    if served.model is not None:
        return Path(served.model)
    return _empty_folder(served.languages) if names_engine(served.engine) else _example_folder()


class LiveModel:
    """`pipeline` is replaced whole, so a request that has taken it is not disturbed."""

    def __init__(self, served: ServedModel) -> None:
        self._served, self._turn = served, threading.RLock()
        self._folder = _folder_of(served)
        self._corrections, self._faults = FollowedCorrections(self._folder), dict[Watch, str]()
        self.mends = Mends(
            self._folder.parent if self._folder.parent.name == _EXAMPLE else self._folder
        )
        grammars = *as_paths(served.grammars), *as_paths(served.suggestions)
        self._grammar_files = Watch(*map(Path, grammars), self.mends.files["rule"])
        self._glossary_files = Watch(
            *map(Path, as_paths(served.glossary)), self.mends.files["term"]
        )
        self._own_files = Watch(self._folder / MANIFEST, self._folder / EDITABLE)
        self._log_stamp = stamp_of(self._folder / LOG)
        with self._own_files.loading():
            self._base = self._corrections.current()
        self._additions = Additions()
        self._opened_for: Model | None = None
        self._load_grammars()
        self._load_glossaries()
        self._rebuild()
        own = self._base.model.languages
        self.source, self.target = codes_of(served.languages or own[:2], bool(own.plural_forms))

    @property
    def revision(self) -> str:
        """It changes whenever a translation may have."""
        return f"{self._built:x}.{len(self.pipeline.resources.memory.experience.corrections)}"

    @property
    def faults(self) -> list[str]:
        return list(self._faults.values())

    def teach(self, pairs: Iterable[Pair]) -> None:
        """The pairs are on the disk and in use when this returns."""
        try:
            self._corrections.add(pairs)
        finally:
            if not self._corrections.is_current(self._base):
                self.refresh(is_behind=True)

    def forget(self, pairs: Sequence[Pair], since: int) -> None:
        """Take back the corrections that are these pairs, and were made `since` so many ns."""
        wanted = {(entry_of(pair), pair[1]) for pair in pairs}
        with self._turn:
            known = self._corrections if wanted else ()
            if numbers := [
                c.number for c in known if (entry_of(c), c[1]) in wanted and c._stamp >= since
            ]:
                self._corrections.remove(numbers)
                self.refresh(is_behind=True)

    def mend(self, kind: Kind, line: str, is_wanted: bool) -> None:
        """Add a rule or a term of the review page, or take it back."""
        with self._turn, unstoppable():
            self.mends.change(kind, line, is_wanted)
            self.refresh()

    def refresh(self, is_behind: bool = False) -> None:
        with self._turn:
            base, stamp = self._base, stamp_of(self._folder / LOG)
            is_behind, self._log_stamp = is_behind or stamp != self._log_stamp, stamp
            if self._own_files.has_changed() or (is_behind and self._own_files in self._faults):
                with self._reporting(self._own_files), self._own_files.loading():
                    self._base = self._corrections.current(anew=True)
            elif is_behind:
                with self._reporting(self._own_files):
                    self._base = self._corrections.current()
            is_new = self._base is not base
            for watch, load in (
                (self._grammar_files, self._load_grammars),
                (self._glossary_files, self._load_glossaries),
            ):
                if self._base is not base or watch.has_changed():
                    before = self._additions
                    with self._reporting(watch):
                        load()
                        self._rebuild()
                        log.info(f"{self.source} to {self.target}: loaded anew")
                        is_new = False
                        continue
                    self._additions = before
            if is_new:
                self._rebuild()

    @contextmanager
    def _reporting(self, watch: Watch) -> Iterator[None]:
        try:
            yield
        except (InputError, OSError) as error:
            if self._faults.get(watch) != str(error):
                log.warning(f"{error}\nthe last good state goes on serving")
            self._faults[watch] = str(error)
        else:
            self._faults.pop(watch, None)

    def _load_grammars(self) -> None:
        served = self._served
        with self._grammar_files.loading():
            files = [*as_paths(served.grammars), *self.mends.in_use("rule")], served.suggestions, ()
            loaded = load_additions(self._base.model, *files, served.indir, served.encoding)
        self._additions = loaded._replace(terms=self._additions.terms)

    def _load_glossaries(self) -> None:
        served = self._served
        with self._glossary_files.loading():
            files = [*as_paths(served.glossary), *self.mends.in_use("term")]
            loaded = load_additions(self._base.model, (), (), files, None, served.encoding)
        self._additions = self._additions._replace(terms=loaded.terms)

    def _rebuild(self) -> None:
        served, model = self._served, self._base.model
        if model is not self._opened_for:
            self._weighted, self._drafter = with_engine(model, served.engine, served.languages)
            self._opened_for = model
        changes = {**self._additions._asdict(), "keep": checked_expressions(served.keep)}
        is_plain = self._additions == Additions() and not (changes["keep"] or self._drafter)
        changes |= {"model": self._weighted, "engine": self._drafter}
        self.pipeline = self._base if is_plain else self._base.varied(**changes)
        self._built = time.time_ns()
