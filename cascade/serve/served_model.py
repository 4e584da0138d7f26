"""What a server is told about one of its models."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

from cascade.support.paths import Paths


@dataclass(frozen=True)
class ServedModel:
    """A model's folder, or None for the example, and the files to use on top of it.

    With an `engine`, None stands for an empty model of the `languages`.

    `languages` are the codes that clients ask for, if not the model's own. The rest is as in
    `Translator`.
    """

    model: str | Path | None = None
    grammars: Paths = ()
    _: KW_ONLY
    suggestions: Paths = ()
    glossary: Paths = ()
    languages: tuple[str, str] | None = None
    indir: str | Path | None = None
    encoding: str | None = None
    keep: str | Sequence[str] = ()
    engine: str | None = None
