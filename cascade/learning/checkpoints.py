"""Keeps what a log of corrections has taught in the cache, so that a start need not learn it again.

A layer is named after all that it was made from, which includes every line of the log up to its
checkpoint. So no change to the log or the model can bring up a stale one, and none is ever updated.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cascade.learning.experience import Experience
from cascade.learning.shelf import Layer, layer_bytes, layer_in
from cascade.model.correction import Correction
from cascade.model.disk.logged_corrections import LoggedCorrections, checkpoints_up_to
from cascade.support.disk.cache import entry_for, keep, map_checked
from cascade.support.disk.folders import cache_folder
from cascade.support.progress import log as progress

_MANY = 4000  # To learn so many lines takes more than a second.


def learn_log(
    log: LoggedCorrections,
    experience: Experience,
    learn: Callable[[Correction], None],
    grammar: object,
) -> None:
    """Give a new experience the whole log. Only the lines that no layer has are given to `learn`.

    The `repr` of `grammar` must cover all that decides what the grammar reads in a correction.
    """
    basis, shelf, folder = experience.basis(), experience.shelf, _folder()
    names = entry_for(basis).name, entry_for((basis, grammar)).name

    def entry(end: int, uses_grammar: bool) -> Path:
        return folder / f"{log.digest(end)}-{names[uses_grammar][:32]}"

    layers: dict[int, Layer | None] = {}

    def has_layer(end: int) -> bool:
        if end not in layers:
            layers[end] = _opened(entry(end, False)) or _opened(entry(end, True))
        return layers[end] is not None

    chains = map(checkpoints_up_to, log.checkpoints())
    found = next((chain for chain in chains if all(map(has_layer, reversed(chain)))), [])
    shelf.layers += filter(None, map(layers.get, found))
    experience.corrections.begin_with(log, found[-1] if found else 0)
    wanted = checkpoints_up_to(len(log))
    if (count := len(log) - len(experience.corrections)) >= _MANY:
        progress.info(f"indexing {count:,} corrections; later starts will not have to")
    for place in range(len(experience.corrections), len(log)):
        learn(log[place])
        if (end := place + 1) in wanted:
            layer = shelf.save(kept=wanted.index(end))
            keep(entry(end, experience.uses_grammar), layer_bytes(layer))


def _opened(entry: Path) -> Layer | None:
    data = map_checked(entry)
    return None if data is None else layer_in(data)


def discard_from(log: LoggedCorrections, place: int) -> None:
    """Delete the layers that were made with the correction at `place`, so that its text is gone."""
    digests = {log.digest(end) for end in log.checkpoints() if end > place}
    with suppress(OSError):
        for entry in _folder().iterdir():
            if entry.name.partition("-")[0] in digests:
                entry.unlink(missing_ok=True)


def _folder() -> Path:
    """Return the folder of the layers. It is private, as the corrections may be."""
    folder = cache_folder() / "corrections"
    with suppress(OSError):
        folder.mkdir(0o700)
    return folder
