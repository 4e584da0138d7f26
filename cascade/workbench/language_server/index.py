"""The statements of one `.grm` text and the names in them. It never fails, as it must serve a
file that is half typed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from cascade.grammar.syntax.scanning import scan
from cascade.workbench.language_server.parsing import meaning_of
from cascade.workbench.language_server.text import Text
from cascade.workbench.language_server.tokens import THRAX_KINDS, Token, tokens_of

MentionKind = Literal["label", "name", "local", "file"]

# What a Thrax statement swallows while its `;` or a closing quote is not yet typed.
_NEXT_STATEMENT = re.compile(
    r"\n[ \t]*(?:(?:forward|backward)[ \t]+)?"
    r"(?=@\S+(?: [^#\n]*\])? *#.*#|(?:test|reject|value|rewrite|unknown|default) +@"
    r"|paradigm +\w+[ \[]|edit +\w+ *#"
    r"""|(?:lexicon|include|import) +['"]|(?:export|func) +\w)|\n(?=@\w*$|@\w\S* *#)""",
    re.MULTILINE,
)
_NEXT_RULE = re.compile(r"\n(?=[ \t]*\w+ *=)")
_COMMENT = re.compile(r"#.*")


@dataclass(frozen=True)
class Span:
    """A statement. `kind` is its keyword, `pattern` or `rule`.

    Its `body` starts after any `forward` or `backward`.
    """

    kind: str
    start: int
    body: int
    end: int

    @property
    def is_thrax(self) -> bool:
        return self.kind in THRAX_KINDS


@dataclass(frozen=True)
class Mention:
    """`name` is a label, the name of a file, or a Thrax name with any aliases before it."""

    kind: MentionKind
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

    def tokens(self, span: Span) -> list[Token]:
        content = self.text.content
        prefix = content[span.start : span.body].split()
        body = tokens_of(span.kind, content, span.body, span.end)
        return [*(Token("keyword", word, span.start) for word in prefix), *body]

    def all_tokens(self) -> Iterator[tuple[Token, Span | None]]:
        """Yield each token with its statement. The comments between statements have none."""
        content, done = self.text.content, 0
        for span in [*self.statements, None]:
            end = span.start if span else len(content)
            for found in _COMMENT.finditer(content, done, end):
                yield Token("comment", found[0].rstrip(), found.start()), None
            if span:
                yield from ((token, span) for token in self.tokens(span))
                done = span.end

    def _mentions(self, span: Span) -> Iterator[Mention]:
        content = self.text.content
        for kind, name, at, defines in _labels_and_files(span.kind, content[span.body : span.end]):
            yield Mention(kind, name, span.body + at, span.body + at + len(name), span, defines)
        if not span.is_thrax:
            return
        body = tokens_of(span.kind, content, span.body, span.end)
        tokens = [token for token in body if token.kind != "comment"]
        if span.kind != "import":
            yield from _thrax_mentions(span, tokens)
        elif [token.kind for token in tokens[1:4:2]] == ["text", "name"]:
            alias = tokens[3]
            self.imports[alias.text] = tokens[1].text[1:-1]
            yield Mention("name", alias.text, alias.start, alias.end, span, True)


@lru_cache(100_000)  # Each edit makes a new index, in which nearly all statements are the same.
def _labels_and_files(kind: str, body: str) -> list[tuple[MentionKind, str, int, bool]]:
    """Return the kind, the name and the offset of each, and whether it defines a category."""
    found: list[tuple[MentionKind, str, int, bool]] = []
    defines = kind in ("pattern", "lexicon")
    for token in tokens_of(kind, body, 0, len(body)):
        name = token.text[1:-1] if token.kind == "text" else ""
        if token.kind == "label":
            found.append(("label", token.text, token.start, defines))
        # In an expression, a text without a suffix is an option such as 'ltr'.
        elif name and ("." in name or kind == "import" or kind not in THRAX_KINDS):
            found.append(("file", name, token.start + 1, False))
        defines &= token.kind not in ("label", "separator")
    return found


def _thrax_mentions(span: Span, tokens: list[Token]) -> Iterator[Mention]:
    """A function's variable hides a name of the file from the end of its own statement on."""
    known, pending, aliases, is_in_body = set[str](), set[str](), "", False
    for number, token in enumerate(tokens):
        if token.text in ("{", ";"):
            known, is_in_body = known | pending, True
        if token.kind not in ("alias", "function", "name"):
            aliases *= token.text == "."
            continue
        name, place = aliases + token.text, (token.start, token.end, span)
        aliases = f"{name}." * (token.kind == "alias")
        is_assigned = number + 1 < len(tokens) and tokens[number + 1].text == "="
        if (number, is_assigned) == (0, True) or (number == 1 and span.kind != "rule"):
            if span.kind == "export":
                yield Mention("label", name, *place, True)
            yield Mention("name", name, *place, True)
        elif span.kind == "func" and (is_assigned or not is_in_body):
            pending.add(name)
            yield Mention("local", name, *place, True)
        else:
            is_local = token.kind == "name" and name in known
            yield Mention("local" if is_local else "name", name, *place)


def _statements(text: Text) -> Iterator[Span]:
    """As the loader cuts them, except that an unfinished one ends where the next begins."""
    content, first_line, end = text.content, 0, 0
    while True:
        for each in scan(content[text.starts[first_line] :], ""):
            line_start = text.starts[first_line + each.place.line - 1]
            body = line_start + each.column - 1
            start = body - len(content[max(end, line_start) : body].lstrip())
            kind, length = each.kind, len(each.text)
            if kind == "thrax":
                kind, length = _kind_and_length(each.text)
            end = body + length
            yield Span(kind, start, body, end)
            if length < len(each.text):
                first_line = text.line_at(end) + 1
                break
        else:
            return


def _kind_and_length(thrax: str) -> tuple[str, int]:
    keyword = re.match(r"(?:export|func|import)\b", thrax)
    kind = keyword[0] if keyword else "rule"
    cuts = _NEXT_STATEMENT.search(thrax), kind != "func" and _NEXT_RULE.search(thrax)
    starts = [cut.start() for cut in cuts if cut]
    return kind, min(starts) if starts and not meaning_of(thrax) else len(thrax)
