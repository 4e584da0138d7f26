"""Reads part-of-speech tags: lists of words with their tags, and tagged text."""

from pathlib import Path

from cascade.formats.streams.reading import read_tables
from cascade.support.errors import InputError, Place


def read_tag_list(path: str | Path, encoding: str | None = None) -> dict[str, list[str]]:
    """Rows of a word and its tags. A word may come again with more."""
    tags: dict[str, list[str]] = {}
    rows = ((table.name, *row) for table in read_tables(path, encoding) for row in table.rows)
    for name, line, cells in rows:
        word, *rest = cells if len(cells) > 1 else cells[0].split()
        if not (word and any(rest)):
            raise InputError("expected a word and its tag", Place(name, line))
        own = [tag for cell in rest for tag in cell.split()]
        tags[word] = list(dict.fromkeys([*tags.get(word, ()), *own]))
    return tags


def split_tagged(lines: list[str], name: str) -> tuple[list[str], list[list[str]]]:
    """Lines of `word/TAG` tokens as plain lines, and the tags of each."""
    plain, tags = [], []
    for number, line in enumerate(lines, 1):
        tokens = [token.rpartition("/") for token in line.split()]
        for word, slash, tag in tokens:
            if not (word and tag):
                cause = f"expected word/TAG, not {word + slash + tag!r}"
                raise InputError(cause, Place(name, number))
        plain.append(" ".join(word for word, _, _ in tokens))
        tags.append([tag for _, _, tag in tokens])
    return plain, tags
