"""Keeps a large grammar in the cache, for as long as the files that it came from are the same."""

import hashlib
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from cascade.grammar.grammar import Grammar
from cascade.grammar.packed import FEWEST_PACKED, packed
from cascade.support.disk.cache import entry_for, recall, remember
from cascade.support.disk.reads import UNREPEATABLE, note_read, noting_reads
from cascade.support.progress import log


def loaded_once(key: object, load: Callable[[], Grammar]) -> Grammar:
    """`key` has the arguments of `load`, which must note each path that it looks at.

    What it said is said again.
    """
    entry = entry_for(("load", key, log.getEffectiveLevel()))
    if found := recall(entry):
        before: Grammar = found[0]
        if _are_unchanged(found[1]):
            for level, message in found[2]:
                log.log(level, "%s", message)
            return before
    states: dict[Path, str] = {}

    def note(path: Path) -> None:
        if path not in states:
            states[path] = _state(path)

    with noting_reads(note), _noting_messages() as messages:
        grammar = load()
    if len(grammar.patterns) + len(grammar.backward_patterns) < FEWEST_PACKED:
        return grammar
    grammar = replace(grammar, patterns=packed(grammar.patterns))
    if UNREPEATABLE not in states.values() and _are_unchanged(states):
        remember(entry, (grammar, states, messages))
    return grammar


def _are_unchanged(states: dict[Path, str]) -> bool:
    for path, state in states.items():
        note_read(path)
        if _state(path) != state:
            return False
    return True


def _state(path: Path) -> str:
    """A file by its content, since times are too coarse; a folder by its grammars."""
    try:
        if str(path) == UNREPEATABLE:
            return UNREPEATABLE
        if path.is_dir():
            return repr(sorted(each.name for each in path.glob("*.grm")))
        if not path.is_file():
            return UNREPEATABLE if path.exists() else ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return UNREPEATABLE


@contextmanager
def _noting_messages() -> Iterator[list[tuple[int, str]]]:
    messages, thread = [], threading.get_ident()

    def note(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            messages.append((record.levelno, record.getMessage()))
        return True

    log.addFilter(note)
    try:
        yield messages
    finally:
        log.removeFilter(note)
