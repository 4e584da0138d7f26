"""The rules and terms that were added on the review page, in two files beside the model."""

from pathlib import Path
from typing import Literal

from cascade.formats.detection.writing import write_text
from cascade.formats.streams.reading import read_lines
from cascade.formats.tabular.delimited import format_row
from cascade.support.disk.locking import locked
from cascade.support.errors import InputError

Kind = Literal["rule", "term"]
KINDS: tuple[Kind, ...] = "rule", "term"
# With a header, no first term is taken for one.
_HEADERS = {"rule": "# These rules were added on the review page.", "term": "source\ttarget"}


def term_line(source: str, target: str) -> str:
    cells = [" ".join(side.split()) for side in (source, target)]
    if not all(cells) or cells[0].startswith("# "):
        raise InputError("a term needs words in both languages")
    return format_row(cells)


class Mends:
    """They lie outside the model's folder, so that training it anew loses none."""

    def __init__(self, model: Path) -> None:
        self.folder = model.resolve().with_name(f"{model.resolve().name}-review")
        self.files = {"rule": self.folder / "rules.grm", "term": self.folder / "terms.tsv"}

    def lines(self, kind: Kind) -> list[str]:
        lines = read_lines(self.files[kind]) if self.files[kind].is_file() else ()
        return [line for line in lines if line.strip() and line != _HEADERS[kind]]

    def in_use(self, kind: Kind) -> list[Path]:
        return [self.files[kind]] * bool(self.lines(kind))

    def change(self, kind: Kind, line: str, is_wanted: bool) -> None:
        """Add a line or take it out. A file that has no line left is removed."""
        self.folder.mkdir(exist_ok=True)
        with locked(self.folder):
            if lines := [*(each for each in self.lines(kind) if each != line), *[line] * is_wanted]:
                write_text(
                    self.files[kind], "".join(f"{each}\n" for each in (_HEADERS[kind], *lines))
                )
            else:
                self.files[kind].unlink(missing_ok=True)
