"""Looks words up in a file of word forms, or in the morphology of a model."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from cascade.morphology.files.att import att_lines
from cascade.morphology.files.reading import read_forms
from cascade.support.errors import InputError


class WordForms:
    """A transducer between forms and their lemmas with tags.

    Args:
        path: a Hunspell `.dic`, a UniMorph table, AT&T text, or a model's folder.
        side: which language of a model. Its forms are the file that it was given, or else induced.
        encoding: of a table or of AT&T text, if not UTF-8.
    """

    def __init__(
        self,
        path: str | Path,
        side: Literal["source", "target"] = "target",
        *,
        encoding: str | None = None,
    ) -> None:
        if side not in ("source", "target"):
            raise InputError(f"the side is source or target, not {side!r}")
        if Path(path).is_dir():
            from cascade.model.disk.storage import load_model
            from cascade.model.word_forms import morphology_of

            self._transducer = morphology_of(load_model(path), side == "target").lexicon
        else:
            self._transducer = read_forms(path, encoding)

    def analyses(self, form: str) -> list[tuple[str, tuple[str, ...]]]:
        """Return each lemma of a form with its tags. The form's capitals count."""
        return [(lemma, tags) for lemma, tags in self._transducer.analyses(form)]

    def forms(self, lemma: str) -> list[tuple[str, tuple[str, ...]]]:
        """Return each form of a lemma with its tags."""
        return [(word, tags) for word, tags in self._transducer.forms(lemma)]

    def att_lines(self) -> Iterator[str]:
        """Yield the transducer as AT&T text, which reads forms and writes lemmas with tags."""
        return att_lines(self._transducer)
