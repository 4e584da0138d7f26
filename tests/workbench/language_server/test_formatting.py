import random
import re
from pathlib import Path

import pytest
from editor import applied

from cascade.grammar.syntax.loading import parse_grammar
from cascade.grammar.syntax.scanning import scan
from cascade.grammar.syntax.statements import parse_case, parse_pattern
from cascade.grammar.thrax.sources import SourceFile
from cascade.grammar.thrax.syntax import parse
from cascade.support.errors import InputError
from cascade.workbench.language_server.formatting import formatting_edits
from cascade.workbench.language_server.index import Index
from cascade.workbench.language_server.text import Text

ROOT = Path(__file__).parents[3]
SHIPPED = sorted([*ROOT.glob("grammars/**/*.grm"), *ROOT.glob("examples/*/*.grm")])
WORDS = [
    "a",
    "𝔸",
    "u\u0308",
    r"\#",
    r"\@b",
    "\\",
    "\\\\",
    "(",
    "|",
    ")",
    "[x=y]",
    "'",
    '"',
    ";",
    "=",
]


def formatted(text):
    return applied(text, formatting_edits(Index(Text(text))))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("  @A#a   b#c\t#0.5  ", "@A # a b # c # 0.5"),
        ("@A #äh##0.5", "@A # äh # # 0.5"),
        ("@A # a # b    ##  so   it is ", "@A # a # b    ##  so   it is"),
        ("test  @A#a#b#c  #d", "test @A # a # b #c  #d"),
        ("@A[ g = f  n=sg ] # @( a | b c )? # x", "@A[g=f n=sg] # @(a|b c)? # x"),
        ("@A # ( a  | b ) # [ x = y ]", "@A # ( a | b ) # [ x = y ]"),
        ("edit  substitute#a#b#0.1", "edit substitute # a # b # 0.1"),
        ("lexicon'a  #b.tsv'as  X ;#c", "lexicon 'a  #b.tsv' as X; #c"),
        ("paradigm  P to'a#b' ;  #c", "paradigm P to 'a#b';  #c"),
        ("paradigm P[n=pl]#~s#~y", "paradigm P[n=pl] # ~s # ~y"),
        ("import'a.grm'as a ;", "import 'a.grm' as a;"),
        (
            'x=F [ a.b{ 1 , 2 },"a  b" . utf8 * ]@( c|d )<1>;',
            'x = F[a.b{1,2}, "a  b".utf8*] @ (c | d) <1>;',
        ),
        (
            "x = F[\na # one\n# two\n|(b\nc)\n   ]\n|d;",
            "x = F[\n  a # one\n  # two\n  | (b\n    c)\n]\n  | d;",
        ),
        (
            "func F[a,b]{\nc=a{2}\nb;\nreturn c;\n }",
            "func F[a, b] {\n  c = a{2}\n    b;\n  return c;\n}",
        ),
        ("x = a\n@b\n;", "x = a\n  @ b\n  ;"),
        ('x="a \n\n\n y = b ";', 'x = "a \n\n\n y = b ";'),
        ("\n\n  # one \n\n\n\n# two\n\n", "# one\n\n# two"),
    ],
)
def test_layout(typed, expected):
    assert formatted(typed) == formatted(expected + "\n") == expected + "\n"


@pytest.mark.parametrize(
    "faulty", ["  @A#a ", "@A#a#b#often", "@A#@(a  #b", "x=( a  ;", 'x= "a  ', "lexicon  'a' as X"]
)
def test_a_faulty_statement_stays_among_formatted_ones(faulty):
    assert formatted(f"@B#a#b\n{faulty}\n@C#a#b") == f"@B # a # b\n{faulty}\n@C # a # b\n"


@pytest.mark.parametrize("text", ["@A # @(a\\ |b)  # c\n", "@A  # a # b\rc\n", ""])
def test_what_would_read_differently_stays(text):
    assert formatted(text) == text


def test_marks_line_ends_and_decomposed_letters_stay(editor, write):
    path, text = write("a.grm", ""), "\ufeff @A#😀u\u0308#𝔸  b\r\n\r\n\r\n# c"
    editor.type(path, text)
    expected = "\ufeff@A # 😀u\u0308 # 𝔸 b\r\n\r\n# c\r\n"
    assert applied(text, editor.ask("formatting", path)) == expected


def statements(text):
    for each in scan(text, ""):
        if each.kind == "thrax":
            yield parse(SourceFile("", [], [each]), 0)
        elif each.kind in ("pattern", "test", "reject"):
            yield (parse_pattern if each.kind == "pattern" else parse_case)(each.text, None)
        else:
            yield each.text.split()


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_shipped_grammar_comes_back_from_disorder(path):
    original = path.read_text("utf-8")
    lines = original.split("\n")
    # Quotes and comments keep their spaces, so only the other lines are pulled apart.
    loose = (
        line if re.search("['\"]|^ *#|##|; *#", line) else line.replace(" ", "\t ")
        for line in lines
    )
    tidy = formatted("\n".join(f" {line}  " for line in loose))
    assert tidy == formatted(original) == formatted(tidy)
    assert "".join(tidy.split()) == "".join(original.split())
    assert list(statements(tidy)) == list(statements(original))


def generated(chance):
    """A grammar and its comments. A `_` below is any white space, and a `^` may be none."""
    comments = []

    def comment():
        comments.append(f"note{len(comments)}  {chance.choice(WORDS)} @A#x")
        return comments[-1]

    def words():
        return "_".join(chance.choices(WORDS, k=chance.randint(1, 3))) + "z"

    def expression(depth):
        if not depth:
            return chance.choice(['"a  b"', '"#;"', '"\\""', '"c"^.^utf8', "base"])
        forms = (
            "(^{}^|^{}^)",
            "{}_{}",
            "(^{}^)^?_{}",
            "Union^[^{}^,\n^{}^]",
            "(^{}^)^{{^1^,^2^}}^{}",
        )
        form = chance.choice([*forms, "{}^#!\n^{}", "(^{}^<1>^)\n\n\n^{}"])
        return form.format(expression(depth - 1), expression(depth - 1))

    makers = [
        lambda: f"@A^#^{words()}^#^{words()}^#^0.5^#!",
        lambda: f"@A[^g^=^m^,^n=sg/pl^]^#^{words()}^#^",
        lambda: f"@B^#^@(^a_b^|^c\\|^)?_@A[^g^]_{words()}^#^@A_@(^[g=m]^d^|^[g^!=^m]_e^)_##_!",
        lambda: f"test_@A^#^{words()}^#^{words()}^#!",
        lambda: f"reject_@A[g=f]^#^{words()}_##_!",
        lambda: "edit_insert^#^a^#^0.1",
        lambda: "value_@A^#!",
        lambda: "#!",
        lambda: "",
    ]
    lines = [chance.choice(makers)() for _ in range(10)] + ["@A[g=f]^#^a^#^b", "@A[g=m] # c # d"]
    if chance.random() < 0.1:
        lines += 'base^=^"d"^;', f"export_X^=^{expression(3)}^;^#!"
    spaces = {"_": [" ", "  ", "\t", "\xa0"], "^": ["", " ", "   "]}
    text = "".join(f"^{line}^\n" for line in lines)
    text = re.sub("[_^]", lambda found: chance.choice(spaces[found[0]]), text)
    return re.sub("!(?!=)", lambda _: comment(), text), comments


def meaning(text):
    grammar = parse_grammar(Text(text).content)
    exports = [(each.label, each.data) for each in grammar.exports]
    return list(grammar.patterns), grammar.cases, grammar.edits, grammar.values, exports


def test_generated_grammars_keep_their_meaning_and_their_comments():
    loaded = 0
    for seed in range(60):
        text, comments = generated(random.Random(seed))
        tidy = formatted(text)
        assert tidy != text and formatted(tidy) == tidy, text
        assert all(comment in tidy for comment in comments), text
        try:
            expected = meaning(text)
        except InputError:
            continue
        assert meaning(tidy) == expected, text
        loaded += 1
    assert loaded > 40


def test_damaged_grammars_lose_only_white_space_and_settle_at_once():
    for seed in range(150):
        chance = random.Random(seed)
        letters = list(generated(chance)[0] + 'func F[a]{\nreturn a  "b";}\nx=F[y]\n|z;\n')
        for _ in range(8):
            letters[chance.randrange(len(letters))] = chance.choice(["", *"\n\"'#@;()[]{}\\ "])
        tidy = formatted(text := "".join(letters))
        assert "".join(tidy.split()) == "".join(text.split()), text
        assert formatted(tidy) == tidy, text
