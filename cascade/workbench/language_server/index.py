"""The statements of one `.grm` text and the names in them. It never fails, as it must serve a
file that is half typed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from cascade.grammar.syntax.scanning import scan
from cascade.grammar.syntax.sides import LABEL
from cascade.workbench.language_server.text import Text

# What a Thrax statement swallows while its `;` or a closing quote is not yet typed.
_NEXT_STATEMENT = re.compile(
    r"\n[ \t]*(?=@\S+(?: [^#\n]*\])? *#.*#|(?:test|reject|value|rewrite|unknown|default) +@"
    r"|paradigm +\w+[ \[]|edit +\w+ *#"
    r"""|(?:lexicon|include|import) +['"]|(?:export|func) +\w)|\n(?=@\w*$|@\w\S* *#)""",
    re.MULTILINE,
)
_NEXT_RULE = re.compile(r"\n(?=[ \t]*\w+ *=)")
_SLOT = re.compile(rf"\\.|(?<![^\s#(|\]])@-?({LABEL})")
_FIELD_END = re.compile(r"\\.|((?<=\s)##+(?!\S))|(#)")
_FIELDS = {"pattern": 3, "test": 3, "reject": 2}
_LEXICON_LABEL = re.compile(rf"""['"]\s*as\s+@?({LABEL})""")
_FILE = re.compile(r"""\w+\s*['"]([^'"\n]+)['"](?:\s*as\s+(\w+))?""")
_TOKEN = re.compile(
    r"""\#.*|"(?:\\.|[^"\\])*"|'((?:\\.|[^'\\])*)'|<[^<>;]*>|([^\W\d]\w*(?:\.\w+)*)"""
)
_DEFINITION = re.compile(r"(?:(export|func)\s+)?([^\W\d]\w*)\s*(?(1)|=)")
_PARAMETERS = re.compile(r"\s*\[[^\]]*")
_ASSIGNED = re.compile(r"\s*=")
_KEYWORDS = {"export", "func", "return", "byte", "utf8"}


@dataclass(frozen=True)
class Span:
    """A statement. `kind` is its keyword, `pattern` or `rule`."""

    kind: str
    start: int
    end: int

    @property
    def is_thrax(self) -> bool:
        return self.kind in ("rule", "export", "func", "import")


@dataclass(frozen=True)
class Mention:
    """`name` is a label, the name of a file, or a Thrax name with any aliases before it."""

    kind: Literal["label", "name", "local", "file"]
    name: str
    start: int
    end: int
    statement: Span
    defines: bool = False


class Index:
    """`imports` has the file for each alias. An export is mentioned as a name and as a label."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.statements = list(_statements(text))
        self.imports: dict[str, str] = {}
        self.mentions = [each for span in self.statements for each in self._mentions(span)]

    @cached_property
    def defined_labels(self) -> set[str]:
        return {each.name for each in self.definitions("label")}

    @cached_property
    def used_labels(self) -> set[str]:
        return {each.name for each in self.mentions if each.kind == "label" and not each.defines}

    @cached_property
    def files(self) -> list[Mention]:
        return [each for each in self.mentions if each.kind == "file"]

    def definitions(self, kind: str) -> list[Mention]:
        return [each for each in self.mentions if each.defines and each.kind == kind]

    def mention_at(self, offset: int) -> Mention | None:
        near = (each for each in self.mentions if each.start - (each.kind == "label") <= offset)
        return next((each for each in near if offset <= each.end), None)

    def statement_at(self, offset: int) -> Span | None:
        return next((each for each in self.statements if each.start <= offset <= each.end), None)

    def written(self, span: Span) -> str:
        return self.text.content[span.start : span.end].rstrip()

    def end_of_code(self, span: Span) -> int:
        """Where the fields of a line that can hold labels end."""
        fields = _FIELDS.get(span.kind, 1)
        for found in _FIELD_END.finditer(self.text.content, span.start, span.end):
            fields -= bool(found[2])
            if found[1] or not fields:
                return found.start()
        return span.end

    def _mentions(self, span: Span) -> Iterator[Mention]:
        content = self.text.content
        if span.kind in ("import", "include", "lexicon"):
            if found := _FILE.match(content, span.start, span.end):
                yield Mention("file", found[1], *found.span(1), span)
                if span.kind == "import" and found[2]:
                    self.imports[found[2]] = found[1]
                    yield Mention("name", found[2], *found.span(2), span, True)
            found = _LEXICON_LABEL.search(content, span.start, span.end)
            if found and span.kind == "lexicon":
                yield Mention("label", found[1], *found.span(1), span, True)
        elif span.is_thrax:
            yield from self._thrax_mentions(span)
        else:
            for found in _SLOT.finditer(content[span.start : self.end_of_code(span)]):
                if found[1]:
                    start, end = (span.start + at for at in found.span(1))
                    yield Mention("label", found[1], start, end, span, not found.start())

    def _thrax_mentions(self, span: Span) -> Iterator[Mention]:
        content, body, parameters_end = self.text.content, span.start, 0
        if head := _DEFINITION.match(content, span.start, span.end):
            body = head.end(2)
            if span.kind == "export":
                yield Mention("label", head[2], *head.span(2), span, True)
            yield Mention("name", head[2], *head.span(2), span, True)
            if span.kind == "func" and (parameters := _PARAMETERS.match(content, body, span.end)):
                parameters_end = parameters.end()
        local_names = set[str]()
        for token in _TOKEN.finditer(content, body, span.end):
            if token[1] and "." in token[1]:
                yield Mention("file", token[1], *token.span(1), span)
            elif (name := token[2]) and name not in _KEYWORDS:
                is_set = token.start() < parameters_end or _ASSIGNED.match(content, token.end())
                if defines := bool(span.kind == "func" and is_set):
                    local_names.add(name)
                if name in local_names:
                    yield Mention("local", name, *token.span(), span, defines)
                    continue
                for part in re.finditer(r"\w+", name):
                    start, end = (token.start() + at for at in part.span())
                    yield Mention("name", name[: part.end()], start, end, span)


def _statements(text: Text) -> Iterator[Span]:
    """As the loader cuts them, except that an unfinished one ends where the next begins."""
    content, first_line = text.content, 0
    while True:
        for each in scan(content[text.starts[first_line] :], ""):
            start = text.starts[first_line + each.place.line - 1] + each.column - 1
            if each.kind != "thrax":
                yield Span(each.kind, start, start + len(each.text))
                continue
            keyword = re.match(r"(?:export|func|import)\b", each.text)
            kind = keyword[0] if keyword else "rule"
            next_rule = kind != "func" and _NEXT_RULE.search(each.text)
            cuts = _NEXT_STATEMENT.search(each.text), next_rule
            length = min((cut.start() for cut in cuts if cut), default=len(each.text))
            yield Span(kind, start, start + length)
            if length < len(each.text):
                first_line = text.line_at(start + length) + 1
                break
        else:
            return
