"""Starts and saves a plot. matplotlib is an extra, so it is imported on demand."""

from pathlib import Path
from typing import Any

from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError, Place


def new_figure(path: str | Path, inches: tuple[float, float] = (9, 3)) -> Any:
    """Return an empty figure to be saved as `path`. Call this early, to fail before long work."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("plots need matplotlib: install cascade with its `plot` extra") from None
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("a plot's name must end in .png, .svg or .pdf", Place(str(path)))
    return Figure(figsize=inches, layout="constrained")


def save_figure(figure: Any, path: str | Path) -> None:
    with replacing_file(path) as draft:
        figure.savefig(draft, dpi=120)
