"""Writes `NUMBER` and `ORDINAL`, which pair the spellings of two languages by their value."""

import textwrap
from collections.abc import Iterator

from babel.numbers import get_decimal_symbol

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
_SCALES = 1_000, 1_000_000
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
    for kind in CARDINAL, ORDINAL:
        if clashes := rules.clashes(kind):
            yield (
                f"CLDR has the same words for the {kind}s {clashes[0]} and {clashes[1]} of {name}."
                f" They are left out, but check parts/{rules.locale}.grm for more such mistakes"
            )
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
        names = ["cardinals" if all(spelled) else "(cardinals <0.1>)", "n.DIGITS"]
        scaled, tests = _scaled(source, target)
        yield from scaled
        yield f"export NUMBER = Optimize[{' | '.join(names + ['scaled'] * bool(scaled))}];\n"
        yield from _tests("NUMBER", source, target, CARDINAL)
        yield from tests
    else:
        yield "export NUMBER = n.DIGITS;\n"
    yield "test @NUMBER # 312 # 312"
    yield "reject @NUMBER # 1.2.10"


def _scaled(source: NumberRules, target: NumberRules) -> tuple[list[str], list[str]]:
    """Return the definitions and the tests for digits before a word such as "thousand"."""
    reads, writes = (get_decimal_symbol(rules.locale) for rules in (source, target))
    scales, tests = [], []
    for power in _SCALES:
        if (own := source.scale_words(power)) and (other := target.scale_words(power)):
            scales.append(f'("{own[0]}" : "{other[0]}")')
            scales += [f'("{word}" : "{other[0]}" <0.1>)' for word in own[1:]]
            scales += [f'("{own[0]}" : "{word}" <0.1>)' for word in other[1:]]
            tests.append(f"test @NUMBER # 2{reads}5 {own[0]} # 2{writes}5 {other[0]}")
    definitions = [
        '# After digits, the word for a thousand does not mean "one thousand".',
        "scale = " + "\n  | ".join(scales) + ";",
        f'scaled = n.DIGITS (("{reads}" : "{writes}") n.DIGIT n.DIGIT?)? " " scale;',
    ]
    return (definitions, tests) if scales else ([], [])


def _ordinals(source: NumberRules, target: NumberRules) -> Iterator[str]:
    kinds = {"ordinals": ORDINAL}
    if all(DIGIT_ORDINAL in r.kinds for r in (source, target)):
        is_spelled = any(ORDINAL in rules.kinds for rules in (source, target))
        kinds = (kinds if is_spelled else {}) | {"digit_ordinals": DIGIT_ORDINAL}
    yield ""
    unsure = ['"1"', '"2"']
    for side, rules in ("source", source), ("target", target):
        if rules.has_ordinals_like_cardinals():
            yield f"# Some ordinals of {rules.locale.english_name} look like cardinals, which win."
            yield f"{side}_alike = n.Alike[{side}.ORDINAL, {side}.ANY_CARDINAL];"
            unsure.append(f"{side}_alike")
    for name, kind in kinds.items():
        yield _paired(name, source, target, kind, " | ".join(unsure) if kind == ORDINAL else "")
    # They lose against a cardinal that reads the same, and against digits that stay digits.
    names = ["(ordinals <0.1>)" if name == "ordinals" else name for name in kinds]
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
    if clashes := _clashes(source, target, kind):
        listed = textwrap.fill(" | ".join(f'"{number}"' for number in clashes), 90)
        costs = f"\n  (n.NUMERAL - ({textwrap.indent(listed, '    ').lstrip()})) @ {costs}"
    return f"{name} = n.Pair[\n  {forms('source', source)}, {costs}, {forms('target', target)}\n];"


def _clashes(source: NumberRules, target: NumberRules, kind: str) -> list[int]:
    return sorted({*source.clashes(kind), *target.clashes(kind)})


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
    written, clashes = _kind_for(target, kind), _clashes(source, target, kind)
    for words, number in cases.items():
        wanted = target.spell(target.kinds[written][0], number) if written else str(number)
        if words and wanted and number not in clashes:
            yield f"test @{label} # {words} # {wanted}".replace(JOINT, "")
