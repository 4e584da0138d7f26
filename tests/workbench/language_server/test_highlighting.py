import random
from pathlib import Path

import pytest
from editor import cut
from lsprotocol import types as lsp

from cascade.grammar.syntax.scanning import scan
from cascade.grammar.syntax.sides import Group, WrittenSlot, read_side
from cascade.grammar.syntax.statements import parse_pattern
from cascade.support.errors import InputError
from cascade.workbench.language_server.index import Index
from cascade.workbench.language_server.text import Text


def coloured(editor, path, text):
    """Each token as `text:type`, with a `!` if it defines. Operators are left out."""
    editor.type(path, text)
    legend, data = (
        editor.capabilities.semantic_tokens_provider.legend,
        editor.ask("semantic_tokens_full", path).data,
    )
    line, column, done, shown = 0, 0, 0, []
    for at in range(0, len(data), 5):
        lines, columns, length, kind, modifiers = data[at : at + 5]
        line, column = line + lines, columns + (0 if lines else column)
        before, upto = (cut(text, lsp.Position(line, c))[0] for c in (column, column + length))
        assert done <= len(before) < len(upto), "tokens overlap"
        done, name = len(upto), legend.token_types[kind]
        if name != "operator":
            shown.append(f"{upto[len(before) :]}:{name}{'!' * (modifiers & 1)}")
    return " ".join(shown)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "@A[g=f] # @^ a @(b|@B:1) # c \\# d # 0.5 # @C",
            "@:class! A:class! g:property f:enumMember @^:macro @:class B:class :1:number "
            "c \\# d:string 0.5:number # @C:comment",
        ),
        ("reject @A # a # b", "reject:keyword @:class A:class # b:comment"),
        ("edit substitute # a # b # 0.1", "edit:keyword substitute:keyword 0.1:number"),
        ("lexicon 'a#' as A; # b", "lexicon:keyword 'a#':string as:keyword A:class! # b:comment"),
        ("paradigm P[n] # ~ # ~s", "paradigm:keyword P:type n:property ~s:string"),
        ("import 'a' as b;", "import:keyword 'a':string as:keyword b:namespace!"),
        (
            'export A = b.F["#".utf8] # c\n@d <1>;',
            'export:keyword A:class! b:namespace F:function "#":string utf8:keyword '
            "# c:comment d:variable <1>:number",
        ),
        (
            "func F[a] { return a b; }",
            "func:keyword F:function! a:parameter! return:keyword a:parameter b:variable",
        ),
        ('x = "a\r\nb";', 'x:variable! "a:string b":string'),
        ('x = "a\nvalue @B', 'x:variable! "a:string value:keyword @:class B:class'),
        (
            "\ufeff@𝔸 # 😀 u\u0308 @B # o\u0308\r\n# a\u2028b\x0cc\r# d",
            "@:class! 𝔸:class! @:class B:class o\u0308:string # a\u2028b\x0cc:comment # d:comment",
        ),
    ],
)
def test_tokens(editor, write, text, expected):
    assert coloured(editor, write("a.grm", ""), text) == expected


def test_the_labels_of_the_shipped_patterns_are_those_that_the_parser_reads():
    paths = list(Path(__file__).parents[3].glob("grammars/*-*/*.grm"))
    assert paths
    for path in paths:
        text, parsed = path.read_text("utf-8"), set()
        for statement in (each for each in scan(text, "") if each.kind == "pattern"):
            for each in parse_pattern(statement.text, statement.place):
                pattern, line = getattr(each, "pattern", each), statement.place.line
                parsed.add((line, pattern.label, True))
                parsed |= {(line, slot.label, False) for slot in pattern.slots if slot.label != "*"}
        index = Index(Text(text))
        found = (each for each in index.mentions if each.statement.kind == "pattern")
        assert {(index.text.line_at(m.start) + 1, m.name, m.defines) for m in found} == parsed


def test_so_are_those_of_any_side_that_it_reads():
    pieces = ["@A", "@-B", "@C:1", "@(", "|", ")", ")?", "\\", "[g=f]", "x", "@+", *" " * 5]
    chance, parsed = random.Random(1), 0
    for _ in range(20_000):
        side = "".join(chance.choices(pieces, k=chance.randint(1, 9)))
        try:
            items = read_side(" ".join(side.split()), None)
        except InputError:
            continue
        parsed += 1
        mentions = Index(Text(f"@X # {side} # y")).mentions[1:]
        assert [each.name for each in mentions] == list(labels_in(items)), side
    assert parsed > 5000


def labels_in(items):
    for item in items:
        if isinstance(item, WrittenSlot):
            yield item.key[0]
        elif isinstance(item, Group):
            yield from (label for option in item.options for label in labels_in(option.items))
