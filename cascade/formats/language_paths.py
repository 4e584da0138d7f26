"""Finds the language that a path names, as projects lay their translations out."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import PurePath

_CODE = (
    r"(?P<language>[a-z]{2}|fil|ckb|ast|kab|yue)(?:[-_+]r?(?P<rest>[A-Za-z]{4}|[A-Za-z]{2}|\d{3}))?"
)
_FOLDER = re.compile(rf"(?P<before>values-(?:b\+)?)?{_CODE}(?P<after>\.lproj)?")
_NAME = re.compile(rf"(?:(?P<before>.+?)[._-])??{_CODE}")
_NEAREST_FOLDERS = 2  # `de/LC_MESSAGES/app.po` has its language so far up.


def language_in(path: PurePath, depth: int = _NEAREST_FOLDERS) -> tuple[str, PurePath]:
    """Return the code, or nothing, and the path that this file has in every language.

    `de.json`, `app_de.arb`, `values-de/strings.xml` and `de.lproj/Main.strings` are all German.
    """
    for place, found, rest in _candidates(path, depth):
        code = "-".join(filter(None, found.group("language", "rest")))
        if _is_locale(found["language"], found["rest"]):
            parts = list(path.parts)
            parts[place] = rest
            return code, PurePath(*parts)
    return "", PurePath(*("" if part == "Base.lproj" else part for part in path.parts))


def in_language(path: PurePath, code: str) -> PurePath:
    """Return the path with another code in the place of the one that it names."""
    for place, found, _ in _candidates(path, _NEAREST_FOLDERS) if code else ():
        if _is_locale(found["language"], found["rest"]):
            parts, end = list(path.parts), max(found.end("language"), found.end("rest"))
            parts[place] = parts[place][: found.start("language")] + code + parts[place][end:]
            return PurePath(*parts)
    return path


def _candidates(path: PurePath, depth: int) -> Iterator[tuple[int, re.Match[str], str]]:
    """Yield each part that may hold a code, with what is left of it without that."""
    name = _NAME.fullmatch(path.stem)
    if name and not name["before"]:
        yield -1, name, f"_{path.suffix}"
    for up, part in enumerate(path.parts[-2::-1][:depth], 2):
        if found := _FOLDER.fullmatch(part):
            yield -up, found, "values" * bool(found["before"])
    if name and name["before"]:
        yield -1, name, name["before"] + path.suffix


@cache
def _is_locale(language: str, rest: str | None) -> bool:
    from babel.localedata import exists

    is_script = len(rest or "") == 4
    return bool(exists(f"{language}_{str(rest).title()}" if is_script else language))
