"""Writes `NUMBER` and `ORDINAL`, which pair the spellings of two languages by their value."""

from collections.abc import Iterator

from cascade.support.progress import log
from cascade.workbench.starters.number_rules import (
    CARDINAL,
    DIGIT_ORDINAL,
    JOINT,
    ORDINAL,
    NumberRules,
)
from cascade.workbench.starters.spelling import spelling_file

_TESTED = {
    CARDINAL: (0, 7, 21, 312, 2_000, 48_506, 3_000_019),
    ORDINAL: (1, 3, 21, 107),
    DIGIT_ORDINAL: (2, 13),
}
_INFLECTED, _MOST_INFLECTED = (22, 21, 3, 2, 1), 2
_UNSURE = """\
# Words for these numbers often mean something else, as "one" and "second" do. They cost more, so
# that a model is free to translate them otherwise. Add the numbers of which that is true here.
func Unsure[numbers] {
  return (n.NUMERAL - numbers) | (numbers <2>);
}"""


def number_files(source: NumberRules, target: NumberRules) -> dict[str, str]:
    """Return the text of each file by its path, and warn of what a language lacks."""
    sides = {"source": source, "target": target}
    paths = {side: f"parts/{rules.locale}.grm" for side, rules in sides.items() if rules.kinds}
    ordinals = _kind_for(source, ORDINAL), _kind_for(target, ORDINAL)
    lacks = [lack for rules in sides.values() for lack in _lacks(rules, all(ordinals))]
    for lack in lacks:
        log.warning(lack)
    lines = [
        "# Numbers and ordinals. Spelled ones come out spelled, and digits stay digits.",
        *(f"# {lack}." for lack in lacks),
        "",
        "import 'parts/numerals.grm' as n;",
        *(f"import '{path}' as {side};" for side, path in paths.items()),
        "",
        "value @NUMBER" + " @ORDINAL" * all(ordinals),
        "",
        _UNSURE,
        *_cardinals(source, target),
        *(_ordinals(source, target) if all(ordinals) else ()),
    ]
    spellings = {path: spelling_file(sides[side]) for side, path in paths.items()}
    return {"numbers.grm": "\n".join([*lines, ""])} | spellings


def _kind_for(rules: NumberRules, wanted: str) -> str | None:
    """A language that cannot spell its ordinals may still write them with digits."""
    kinds = (wanted, DIGIT_ORDINAL) if wanted == ORDINAL else (wanted,)
    return next((kind for kind in kinds if kind in rules.kinds), None)


def _lacks(rules: NumberRules, has_ordinals: bool) -> Iterator[str]:
    name = rules.locale.english_name
    if CARDINAL not in rules.kinds:
        yield f"CLDR does not spell the numbers of {name}, so NUMBER has only digits on that side"
    if not _kind_for(rules, ORDINAL):
        yield f"CLDR does not spell the ordinals of {name}, so there is no ORDINAL"
    elif ORDINAL not in rules.kinds and has_ordinals:
        yield f"CLDR does not spell the ordinals of {name}, so ORDINAL has digits on that side"


def _cardinals(source: NumberRules, target: NumberRules) -> Iterator[str]:
    spelled = [CARDINAL in rules.kinds for rules in (source, target)]
    yield ""
    if any(spelled):
        yield _paired("cardinals", source, target, CARDINAL, '"0" | "1"')
        # Digits that stand in for words must lose against digits that stay.
        cardinals = "cardinals" if all(spelled) else "(cardinals <0.1>)"
        yield f"export NUMBER = Optimize[{cardinals} | n.DIGITS];\n"
        yield from _tests("NUMBER", source, target, CARDINAL)
    else:
        yield "export NUMBER = n.DIGITS;\n"
    yield "test @NUMBER # 312 # 312"
    yield "reject @NUMBER # 1.2.10"


def _ordinals(source: NumberRules, target: NumberRules) -> Iterator[str]:
    kinds = {"ordinals": ORDINAL}
    if all(DIGIT_ORDINAL in r.kinds for r in (source, target)):
        is_spelled = any(ORDINAL in rules.kinds for rules in (source, target))
        kinds = (kinds if is_spelled else {}) | {"digit_ordinals": DIGIT_ORDINAL}
    yield ""
    for name, kind in kinds.items():
        yield _paired(name, source, target, kind, '"1" | "2"' if kind == ORDINAL else "")
    is_mixed = len(kinds) > 1 and _kind_for(source, ORDINAL) != _kind_for(target, ORDINAL)
    names = ["(ordinals <0.1>)", "digit_ordinals"] if is_mixed else kinds
    yield f"export ORDINAL = Optimize[{' | '.join(names)}];\n"
    for kind in kinds.values():
        if kind in source.kinds or len(kinds) == 1:
            yield from _tests("ORDINAL", source, target, kind)
    yield "reject @ORDINAL # 3"


def _paired(name: str, source: NumberRules, target: NumberRules, kind: str, unsure: str) -> str:
    def forms(side: str, rules: NumberRules) -> str:
        own = (_kind_for(rules, kind) or "").upper()
        return f"{side}.{own}, {side}.ANY_{own}" if own else "n.NUMERAL, n.NUMERAL"

    costs = f"Unsure[{unsure}]" if unsure else "n.NUMERAL"
    return f"{name} = n.Pair[\n  {forms('source', source)}, {costs}, {forms('target', target)}\n];"


def _tests(label: str, source: NumberRules, target: NumberRules, kind: str) -> Iterator[str]:
    """The expected words come straight from the rules, and not from the Thrax."""
    if not (own := _kind_for(source, kind)):
        return
    usual, *others = source.kinds[own]
    cases = {source.spell(usual, number): number for number in _TESTED[kind]}
    inflected = {
        words: number
        for number in _INFLECTED
        for name in others
        if (words := source.spell(name, number)) and words != source.spell(usual, number)
    }
    cases |= dict(list(inflected.items())[:_MOST_INFLECTED])
    written = _kind_for(target, kind)
    for words, number in cases.items():
        wanted = target.spell(target.kinds[written][0], number) if written else str(number)
        if words and wanted:
            yield f"test @{label} # {words} # {wanted}".replace(JOINT, "")
