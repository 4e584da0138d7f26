"""What is shown for the label or the name under the cursor, as Markdown."""

from collections.abc import Iterator, Mapping
from itertools import islice, takewhile
from pathlib import Path

from cascade.grammar.pattern import is_private
from cascade.grammar.thrax.functions import FUNCTIONS, usage
from cascade.workbench.language_server.index import Mention
from cascade.workbench.language_server.navigation import (
    Found,
    definitions_of,
    label_mentions,
    lexicons_of,
)
from cascade.workbench.language_server.project import Project

_MOST_EXAMPLES, _MOST_LINES = 4, 8


def describe(project: Project, path: Path, mention: Mention, levels: Mapping[str, int]) -> str:
    """`levels` are those of the last time that the grammar loaded."""
    if mention.kind == "file":
        return "\n\n".join(f"`{each}`" for each in project.find(mention.name, path))
    if not (defined := definitions_of(project, path, mention)):
        is_built_in = mention.kind == "name" and mention.name in FUNCTIONS
        return f"`{usage(mention.name)}`" if is_built_in else ""
    title, tests = f"`{mention.name}`", []
    if mention.kind == "label":
        title = f"`@{mention.name}`" + ", private" * is_private(mention.name)
        if mention.name in levels:
            title += f", level {levels[mention.name]} of {max(levels.values())}"
        tests = [
            project.index(file).written(each.statement)
            for file, each in label_mentions(project, path)
            if each.name == mention.name and each.statement.kind == "test"
        ]
    title += ", in " + ", ".join(dict.fromkeys(f"`{each.path.name}`" for each in defined))
    lines = [line for each in defined for line in _definition(project, each)]
    blocks = _block(tests, _MOST_EXAMPLES), _block(lines, _MOST_LINES)
    return "\n\n".join(filter(None, [title, _comment(project, defined[0]), *blocks]))


def _definition(project: Project, found: Found) -> Iterator[str]:
    """The statement, and the first rows of a lexicon."""
    yield from project.index(found.path).written(found.mention.statement).split("\n")
    for table in lexicons_of(project, found):
        rows = (row for row in project.text(table).lines if row.strip() and row[0] != "#")
        yield from (f"#   {row}" for row in islice(rows, _MOST_EXAMPLES))


def _comment(project: Project, found: Found) -> str:
    """The one right above a statement."""
    text = project.text(found.path)
    above = reversed(text.lines[: text.line_at(found.mention.statement.start)])
    lines = list(takewhile(lambda line: line.startswith("#"), above))
    return " ".join(line.strip("# ") for line in reversed(lines))


def _block(lines: list[str], most: int) -> str:
    shown = lines[:most] + [f"# and {len(lines) - most} more"] * (len(lines) > most)
    return "\n".join(["```grm", *shown, "```"]) if lines else ""
