"""Compiled files, kept under the content of their Thrax statements, imports and data files."""

import functools
import hashlib
import json
from contextlib import suppress
from pathlib import Path

from cascade.grammar.thrax.results import Findings, from_bytes, to_bytes
from cascade.grammar.thrax.sources import SourceFile, file_digest, find_file
from cascade.support.disk.cache import keep, read_checked
from cascade.support.disk.folders import cache_folder, prebuilt
from cascade.support.errors import InputError


def cache_home() -> Path:
    return cache_folder() / "thrax"


def recall(home: Path, source: SourceFile, encoding: str | None) -> Findings | None:
    """What compiling the file would give, if that is known."""
    key = _key(source, encoding)
    return _recall(home / key, source) or _recall(prebuilt() / home.name / key, source)


def _recall(entry: Path, source: SourceFile) -> Findings | None:
    data = read_checked(entry)
    if data is None or not is_current(findings := from_bytes(data, source)):
        return None
    with suppress(OSError):
        entry.touch()
    return findings


def is_current(findings: Findings) -> bool:
    """Whether its data files are as they were."""
    try:
        return all(
            file_digest(find_file(name, user.folders, None)) == digest
            for (user, name), digest in findings.files.items()
        )
    except (OSError, InputError):
        return False


def remember(home: Path, source: SourceFile, encoding: str | None, findings: Findings) -> None:
    keep(home / _key(source, encoding), to_bytes(findings, source))


def _key(source: SourceFile, encoding: str | None) -> str:
    numbers = {member: number for number, member in enumerate(source.family)}
    content = [
        (
            [(each.direction, each.text) for each in member.statements],
            [numbers[imported] for imported in member.imports.values()],
        )
        for member in source.family
    ]
    return hashlib.sha256(json.dumps([_compiler_digest(), encoding, content]).encode()).hexdigest()


@functools.cache
def _compiler_digest() -> list[str]:
    here = Path(__file__).parent
    paths = *sorted(here.glob("*.py")), here.parent / "fst" / "labels.py"
    return list(map(file_digest, paths))
