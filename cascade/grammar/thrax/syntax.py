"""The syntax of Thrax: from the text of one statement to its tree."""

import functools
import re

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from cascade.grammar.thrax.sources import SourceFile, Spot
from cascade.support.errors import InputError

Node = Tree[Token]

# From the loosest operator to the tightest. A chain of one operator is one flat node.
_SYNTAX = r"""
?start: import | function | rule | export
import: "import" TEXT "as" NAME ";"
function: "func" NAME "[" parameters "]" "{" body "}"
parameters: (NAME ("," NAME)*)?
body: (rule | return)*
rule: NAME "=" weighted ";"
export: "export" NAME "=" weighted ";"
return: "return" weighted ";"

?weighted: cross WEIGHT?
?cross: union (COLON union)?
?union: composition (BAR composition)*
?composition: difference (AT difference)*
?difference: concatenation (MINUS concatenation)*
?concatenation: repetition+
?repetition: atom (REPEAT | "{" COUNT ("," COUNT)? "}")?
?atom: string | text | name | call | "(" weighted ")"
string: STRING ("." (name | call))?
text: TEXT
name: NAME
call: NAME "[" (weighted ("," weighted)*)? "]"

COLON: ":"
BAR: "|"
AT: "@"
MINUS: "-"
REPEAT: /[*+?]/
COUNT: /[0-9]{1,9}/
WEIGHT: /<[^<>;]*>/
NAME: /(?!(export|func|import|return)\b)[^\W\d]\w*(\.\w+)*/
STRING: /"(\\.|[^"\\])*"/s
TEXT: /'(\\.|[^'\\])*'/s
%ignore /\s+/
%ignore /#[^\n]*/
"""
_SHOWN = {"SEMICOLON": "`;`", "RPAR": "`)`", "RSQB": "`]`", "RBRACE": "`}`", "EQUAL": "`=`"}
_LINE_STATEMENT = re.compile(
    r"^[ \t]*(?:@\S+ *#.*#|(?:test|reject) +@|edit +\w+ *#|lexicon +')", re.M
)
_TOKEN = re.compile(r"""#[^\n]*|("(?:\\.|[^"\\])*"|'[^']*'|\S)""")
_FORMS = {
    "import": "write `import 'file.grm' as name;`",
    "func": "write `func Name[a, b] { c = a b; return c; }`",
}


@functools.cache
def _parser() -> Lark:
    return Lark(_SYNTAX, parser="lalr", propagate_positions=True, maybe_placeholders=False)


def parse(source: SourceFile, number: int) -> Node:
    """The tree of one statement of a file."""
    text = source.statements[number].text
    try:
        return _parser().parse(text)
    except UnexpectedInput as error:
        offset, cause = _explain(error, text)
        raise InputError(cause, Spot(source, number, offset).place) from None


def offset_of(node: Node | Token) -> int:
    return (node.start_pos or 0) if isinstance(node, Token) else node.meta.start_pos


def _explain(error: UnexpectedInput, text: str) -> tuple[int, str]:
    """Where the fault most likely is, and what to do about it."""
    offset = error.pos_in_stream or 0
    if isinstance(error, UnexpectedToken):
        wanted, found = set(error.accepts or error.expected), str(error.token)
        if error.token.type == "$END":
            offset = error.token.end_pos or 0
    else:
        wanted, found = set(), text[offset]
    if (swallowed := _LINE_STATEMENT.search(text, 1)) and swallowed.start() <= offset:
        return _end_of_code(text[: swallowed.start()]), "a `;` is missing here"
    before = text[:offset].rstrip()
    if found in ("'", '"'):
        return offset, f"this string never ends; close it with {found}"
    if "SEMICOLON" in wanted:
        # The next statement was read as more of this one, up to where that became impossible.
        if found == "=":
            return _end_of_code(re.sub(r"[\w.]+$", "", before)), "a `;` is missing here"
        if not found or found in ("export", "func", "return", "import", "}"):
            return _end_of_code(before), "a `;` is missing here"
    if "EQUAL" in wanted and not text.startswith("export"):
        forms = "`NAME = ...;`, `@LABEL # source # target`, `lexicon`, `edit`, `test` or `reject`"
        return 0, f"expected a statement: {forms}"
    if before.endswith(">") and found not in ("", ";", ")", "]"):
        fix = 'a weight ends its expression, so put it in parentheses: ("a" <1>) | "b"'
    elif found == ":":
        fix = 'put each pair in parentheses: ("a" : "b") | ("c" : "d")'
    elif found in ("*", "+", "?", "{") and before[-1:] in ("*", "+", "?", "}"):
        fix = "put the first repetition in parentheses"
    elif "STRING" in wanted and re.match(r"@\w", text[offset:]):
        fix = "a slot stands only in a pattern line; here a name has no @, and means a Thrax rule"
    elif "STRING" in wanted:
        fix = 'expected a "string", a name or `(`'
    elif closers := [shown for name, shown in _SHOWN.items() if name in wanted]:
        fix = f"expected {' or '.join(closers)}"
    else:
        fix = next((form for key, form in _FORMS.items() if text.startswith(key)), "remove it")
    return offset, f"unexpected {repr(found[:30]) if found else 'end of the file'}; {fix}"


def _end_of_code(text: str) -> int:
    """The offset after the last token that is not a comment."""
    return max((token.end() for token in _TOKEN.finditer(text) if token[1]), default=0)
