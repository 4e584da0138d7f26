"""Read one statement: a pattern, `edit`, `test`, `reject`, `lexicon` or its row, and so on."""

import re
from collections.abc import Sequence

from cascade.grammar.features import Default, Featured, Features, parse_features
from cascade.grammar.paradigms import STEM, Cell
from cascade.grammar.pattern import Case, Direction, Edit, Pattern, Trait, Value
from cascade.grammar.syntax.diagnostics import TokenError
from cascade.grammar.syntax.sides import END, LABEL, START, read_side, unescape
from cascade.grammar.syntax.variants import patterns_of
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression

_CATEGORY = expression(rf"@({LABEL})")
_HEAD = expression(rf"@({LABEL})(?:\[([^\[\]]*)\])?")
_FILE = r"""('[^']+'|"[^"]+")"""
_PARADIGM_FILES = expression(
    rf"paradigm\s+(\w+)(?:\s+from\s*{_FILE})?(?:\s*\bto\s*{_FILE})?\s*;\s*(?:#.*)?"
)
_LEXICON = expression(
    rf"""lexicon\s*(?:'([^']+)'|"([^"]+)")\s*as\s+@?({LABEL})(?:\[([^\[\]]*)\])?\s*;"""
)
_INCLUDE = expression(r"""include\s*(?:'([^']+)'|"([^"]+)")\s*;""")
_NUMBER = expression(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_PIECE = expression(r"(?<=\s)##+(?!\S).*|#|(?:\\[\\#]|[^\s#])+")


def parse_pattern(text: str, place: Place, direction: Direction = "") -> list[Pattern | Featured]:
    """`@LABEL # source # target [# probability]`"""
    fields = _fields(text, place)
    if len(fields) < 3:
        raise InputError("expected `@LABEL # source # target [# probability]`", place)
    head, source, target = fields[:3]
    label, features = parse_head(" ".join(head), place)
    probability = _probability(" ".join(fields[3]), place) if len(fields) > 3 else 1.0
    at_start, at_end = source[:1] == [START], source[-1:] == [END]
    source = source[at_start : len(source) - at_end]
    sides = (read_side(" ".join(side), place) for side in (source, target))
    bare = Pattern(label, (), (), probability, at_start, at_end, place, direction)
    return patterns_of(bare, features, next(sides), next(sides), place)


def parse_head(text: str, place: Place | None) -> tuple[str, Features]:
    """`@LABEL` or `@LABEL[features]`"""
    if not (found := _HEAD.fullmatch(text)):
        raise InputError(f"expected a label such as @DATE, then `#`, but found {text!r}", place)
    return found[1], () if found[2] is None else parse_features(found[2], place)


def parse_default(text: str, place: Place) -> Default:
    """`default @LABEL[features]`"""
    written = " ".join(_fields(text, place)[0][1:])
    if not (_HEAD.fullmatch(written) and "[" in written):
        raise InputError("expected `default @LABEL[number=sg]`, with no semicolon", place)
    return Default(*parse_head(written, place), place)


def parse_cell(text: str, place: Place) -> tuple[str, Cell]:
    """`paradigm NAME[features] # source # target [# probability]`"""
    head, *fields = (" ".join(map(unescape, field)) for field in _fields(text, place))
    found = _HEAD.fullmatch("@" + head.removeprefix("paradigm").strip())
    if not found or len(fields) < 2 or STEM not in fields[0] or not re.fullmatch(r"\w+", found[1]):
        forms = f"`paradigm NAME[number=pl] # {STEM}s # {STEM}y`, or `paradigm NAME to 'file';`"
        raise InputError(f"expected {forms}; {STEM} stands for an entry's words", place)
    probability = _probability(fields[2], place) if len(fields) > 2 else 1.0
    return found[1], Cell(parse_head(found[0], place)[1], fields[0], fields[1], probability)


def parse_paradigm_files(text: str) -> tuple[str, str, str] | None:
    """The name and the files of `paradigm NAME from 'source' to 'target';`. One may be absent."""
    if not (found := _PARADIGM_FILES.fullmatch(text)) or not (found[2] or found[3]):
        return None
    return found[1], (found[2] or "")[1:-1], (found[3] or "")[1:-1]


def parse_edit(text: str, place: Place) -> Edit:
    """`edit insert|delete # word # probability` or `edit substitute # word # word # probability`"""
    head, *fields = _fields(text, place)
    kind = " ".join(head[1:])
    if kind not in ("insert", "delete", "substitute"):
        raise InputError("expected `edit insert`, `edit delete` or `edit substitute`", place)
    count = 2 if kind == "substitute" else 1
    if len(fields) <= count or any(len(field) != 1 for field in fields[:count]):
        form = f"edit {kind}{' # word' * count} # probability"
        raise InputError(f"expected `{form}`, with one word in a field", place)
    words = [_words(field, place)[0] for field in fields[:count]]
    probability = _probability(" ".join(fields[count]), place)
    if kind != "substitute":
        return Edit("insert" if kind == "insert" else "delete", words[0], None, probability, place)
    if words[0] == words[1]:
        raise InputError(f"{words[0]!r} is substituted for itself", place)
    return Edit("substitute", words[0], words[1], probability, place)


def parse_case(text: str, place: Place, direction: Direction = "") -> tuple[Case, Features]:
    """`test @LABEL # source # target` or `reject @LABEL # source`. The label may have features.

    A `backward test` has its sides in the order of the patterns, so it reads the second one.
    """
    head, *fields = _fields(text, place)
    is_test = text.startswith("test")
    if (len(head) != 2 and "[" not in "".join(head[1:2])) or len(fields) < 1 + is_test:
        form = "test @LABEL # source # target" if is_test else "reject @LABEL # source"
        raise InputError(f"expected `{form}`", place)
    is_turned = is_test and direction == "backward"
    fields = fields[1::-1] if is_turned else fields
    if not fields[0]:
        raise InputError(f"the {'target' if is_turned else 'source'} side is empty", place)
    target = _words(fields[1], place) if is_test else None
    label, features = parse_head(" ".join(head[1:]), place)
    return Case(label, _words(fields[0], place), target, place, direction), features


def parse_values(text: str, place: Place) -> list[Value]:
    """`value @LABEL...`"""
    return [Value(label, place) for label in _listed_labels(text, place)]


def parse_traits(text: str, place: Place) -> list[Trait]:
    """`rewrite @LABEL...` or `unknown @LABEL...`"""
    is_rewrite = text.startswith("rewrite")
    labels = _listed_labels(text, place)
    return [Trait("rewrite" if is_rewrite else "unknown", label, place) for label in labels]


def _listed_labels(text: str, place: Place) -> list[str]:
    keyword, *labels = _fields(text, place)[0]
    if not labels or not all(map(_CATEGORY.fullmatch, labels)):
        cause = f"expected `{keyword} @LABEL`, with one or more labels and no semicolon"
        raise InputError(cause, place)
    return [label[1:] for label in labels]


def parse_include(text: str, place: Place) -> str:
    """The name in `include 'name';`"""
    if not (match := _INCLUDE.fullmatch(text)):
        raise InputError("expected `include 'file.grm';`", place)
    return match[1] or match[2]


def parse_lexicon(text: str, place: Place) -> tuple[str, str, Features]:
    """The file, the label and the features of `lexicon 'file' as LABEL;`"""
    if not (match := _LEXICON.fullmatch(text)):
        raise InputError("expected `lexicon 'file.tsv' as LABEL;`", place)
    return match[1] or match[2], match[3], parse_features(match[4], place) if match[4] else ()


def parse_entry(
    label: str, cells: Sequence[str], place: Place, features: Features = ()
) -> Pattern | Featured:
    """A row of a lexicon. Its cells hold plain words: no slots and no escapes."""
    rest = [cell.strip() for cell in cells[2:] if cell.strip()]
    numbers = [cell for cell in rest if "=" not in cell]
    if len(cells) < 2 or len(numbers) > 1 or (numbers and not cells[2].strip()):
        raise InputError("expected `source TAB target [TAB probability] [TAB gender=f]`", place)
    if not cells[0].strip():
        raise InputError("the source side is empty", place)
    weight = "".join(numbers)
    if _NUMBER.fullmatch(with_point := weight.replace(",", ".")):
        weight = with_point
    hint = "; a feature has a name, as in gender=f" * weight.isalpha()
    probability = _probability(weight, place, hint) if weight else 1.0
    pattern = Pattern(label, (*cells[0].split(),), (*cells[1].split(),), probability, place=place)
    if len(rest) > len(numbers):
        features += parse_features(" ".join(cell for cell in rest if "=" in cell), place)
    return Featured(pattern, features) if features else pattern


def _fields(text: str, place: Place) -> list[list[str]]:
    """The tokens, still escaped, between the `#` signs and before any `##` comment."""
    fields: list[list[str]] = [[]]
    for piece in _PIECE.findall(text):
        if piece == "#":
            fields.append([])
        elif not piece.startswith("##"):
            fields[-1].append(piece)
        elif _NUMBER.fullmatch(piece.lstrip("#").partition("#")[0].strip()):
            cause = "`##` starts a comment; put one `#` before a probability"
            raise TokenError(cause, place, piece)
    return fields


def _probability(
    text: str, place: Place, hint: str = r" (a comment starts with ` ## `; a literal # is `\#`)"
) -> float:
    if not _NUMBER.fullmatch(text):
        cause = f"expected a probability such as 0.3, but found {text!r}{hint}"
        raise TokenError(cause, place, text)
    if not 0 < float(text) <= 1:
        raise TokenError(f"a probability is above 0 and at most 1, but this is {text}", place, text)
    return float(text)


def _words(tokens: Sequence[str], place: Place) -> tuple[str, ...]:
    for token in tokens:
        if token.startswith("@"):
            cause = f"only words may stand here; for the word, write \\{token}"
            raise TokenError(cause, place, token)
    return tuple(map(unescape, tokens))
