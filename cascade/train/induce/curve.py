"""Plots what each induced level brings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cascade.support.disk.figures import new_figure, save_figure
from cascade.train.induce.induction import InducedLevel


def plot_levels(levels: Sequence[InducedLevel], path: str | Path) -> None:
    figure = new_figure(path)
    curves: dict[str, list[Any]] = {
        "patterns with labels": [level.patterns_with_labels for level in levels],
        "unique pairs left": [level.pairs_left for level in levels],
    }
    if levels and levels[0].wer is not None:
        curves["WER on dev (%)"] = [level.wer for level in levels]
    for axes, (title, values) in zip(figure.subplots(1, len(curves)), curves.items(), strict=True):
        axes.plot([level.number for level in levels], values, marker="o")
        axes.set(title=title, xlabel="level", ylim=(0, 1.08 * max([1, *values])))
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.grid(alpha=0.3)
    save_figure(figure, path)
