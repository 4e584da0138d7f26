"""The features and values that a grammar's lines, lexicons and files of forms mention."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from cascade.grammar.features import Featured
from cascade.grammar.paradigms import PARADIGM, as_features
from cascade.grammar.syntax.lexicons import read_lexicon
from cascade.grammar.syntax.scanning import scan
from cascade.morphology.files.reading import kind_of_forms, read_forms
from cascade.support.errors import InputError
from cascade.workbench.language_server.index import Index, Span
from cascade.workbench.language_server.project import Project


class Known(NamedTuple):
    """`label` is the category whose entries have the feature, if it is written on an entry."""

    label: str
    name: str
    values: tuple[str, ...] = ()


def features_in(project: Project, path: Path, cursor: int) -> Iterator[Known]:
    """Yield those of the file's grammar, except for the word that is being typed at `cursor`."""
    for file in project.grammar_of(path):
        index = project.index(file)
        for span in index.statements:
            if span.kind == "paradigm" or (not span.is_thrax and "[" in index.written(span)):
                yield from _written(index, span, cursor if file == path else -1)
        labels = {each.statement: each.name for each in index.definitions("label")}
        for kind in "lexicon", "paradigm":
            for mention, source in project.named_by(file, kind):
                unsaved = project.text(source).content if source in project.open else None
                with suppress(OSError):
                    found = _of_file(kind, source, unsaved, source.stat().st_mtime_ns)
                    label = labels.get(mention.statement, "")
                    yield from (each._replace(label=label) for each in found)


def _written(index: Index, span: Span, cursor: int) -> Iterator[Known]:
    label, name, is_entry = "", "", span.kind in ("pattern", "lexicon", "default")
    for token in index.tokens(span):
        if token.kind == "separator":
            label, is_entry = "", False
        elif token.kind == "label" and is_entry:
            label = token.text
        elif token.kind == "feature":
            name = token.text
        if token.start <= cursor <= token.end:
            continue
        if token.kind == "paradigm":
            yield Known("", PARADIGM, (token.text,))
        elif token.kind in ("feature", "value"):
            yield Known(label, name, (token.text,) * (token.kind == "value"))


@lru_cache(64)
def _of_file(kind: str, path: Path, unsaved: str | None, written_at: int) -> list[Known]:
    """A large dictionary takes seconds to read, so this is done once for each version."""
    features = []
    with suppress(InputError):
        forms = kind_of_forms(path)
        if kind == "paradigm" and forms in ("unimorph", "att"):
            features = [each for tag in read_forms(path).tags for each in as_features((tag,))]
        elif kind == "lexicon" and forms not in ("hunspell", "att"):
            quote = '"' if "'" in path.name else "'"
            statement = next(scan(f"lexicon {quote}{path.name}{quote} as ANY;", ""))
            texts = {} if unsaved is None else {str(path): unsaved}
            lines = read_lexicon(statement, [path.parent], None, texts).lines
            features = [each for line in lines if isinstance(line, Featured) for each in line.own]
    return [Known("", each.name, (*sorted(each.values),)) for each in dict.fromkeys(features)]
