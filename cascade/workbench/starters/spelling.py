"""Writes how one language spells numbers, as Thrax that leads from digits to words.

Thrax has no recursion, so a set of rules becomes a ladder of definitions: up to 9, up to 99 and so
on. The usual form is spelled exactly. All genders and cases share a second ladder, in which each
part of a number may have any of its forms. That keeps the file short, and the value is the same.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, product

from cascade.support.disk.folders import shipped
from cascade.workbench.starters.branches import Branch, Branching, Stretch, Subset, Words
from cascade.workbench.starters.number_rules import DIGIT_ORDINAL, LARGEST, NumberRules

_WIDTH = 100
_LARGEST_DIGIT_ORDINAL = 999  # Larger ones have separators.
_HEAD = """\
# How {language} spells numbers, from digits to words. The words are from the Unicode CLDR.
#
# Spell["01", "99", x] spells those digits with x, and "~" is a joint where nothing is written.
# What is named any_... holds the other forms: add a gender or a case there.

import 'numerals.grm' as n;

# Other ways to spell a part of a number, as (the text below : the other text). Not from CLDR."""

# The sets of rules, whether any form will do, and the least and the largest number.
_Rung = tuple[tuple[str, ...], bool, int, int]


def spelling_file(rules: NumberRules) -> str:
    """Return a file that exports `KIND` and `ANY_KIND` for each kind of number that it has."""
    # A first pass shows which rungs are used from elsewhere. The others need no name.
    ladders = _Ladders(rules, _Ladders(rules).used)
    file = shipped("grammars") / "respellings" / f"{rules.locale.language}.grm"
    respelled = file.read_text("utf-8").rstrip() if file.is_file() else 'respelled = "" : "";'
    head = _HEAD.format(language=rules.locale.english_name)
    return "\n".join([head, respelled, *ladders.lines, ""])


class _Ladders:
    def __init__(self, rules: NumberRules, wanted: set[_Rung] | None = None) -> None:
        self._rules, self._wanted = rules, wanted
        self.lines: list[str] = []
        self.used: set[_Rung] = set()
        self._names: dict[_Rung, str | None] = {}
        self._by_body: dict[tuple[str, ...], str] = {}
        self._open: set[_Rung] = set()
        divisors = {r.divisor for own in rules.sets.values() for r in own if len(r.operands) > 1}
        steps = {10, 100, 1000, LARGEST + 1} | {d for d in divisors if str(d).rstrip("0") == "1"}
        self._tops = sorted(step - 1 for step in steps if step > 1)
        for kind, sets in rules.kinds.items():
            self._export(kind, sets)

    def _export(self, kind: str, sets: tuple[str, ...]) -> None:
        top = _LARGEST_DIGIT_ORDINAL if kind == DIGIT_ORDINAL else LARGEST
        title = f"{kind.replace('_', ' ').capitalize()}s"
        self.lines.append(f"\n# {title} in their usual form.")
        usual = self._define((sets[:1], False, 0, top))
        self.lines += [f"export {kind.upper()} = n.Usual[{usual}];", f"\n# {title} in any form."]
        loose = self._define((sets, True, 0, top))
        self.lines.append(f"export ANY_{kind.upper()} = n.Loose[{loose}, respelled];")

    def _define(self, rung: _Rung) -> str | None:
        """Define the rung after all that it uses. Return its name, or None if it spells nothing."""
        if rung not in self._names:
            self._open.add(rung)
            self._names[rung] = self._define_anew(rung)
            self._open.remove(rung)
        return self._names[rung]

    def _define_anew(self, rung: _Rung) -> str | None:
        sets, is_loose, low, high = rung
        below = [top for top in self._tops if top < high and low == 0 and high in self._tops]
        if self._wanted is not None:
            below = [top for top in below if (sets, is_loose, 0, top) in self._wanted]
        start = below[-1] + 1 if below else low
        known = [self._define((sets, is_loose, 0, top)) for top in below[-1:]]
        branches = [
            branch
            for name in sets
            for branch in Branching(self._rules, name, is_loose).between(start, high)
            if not _hands_on_within(branch, sets)
        ]
        if is_loose:
            usual = list(Branching(self._rules, sets[0], False).between(start, high))
            # The plain words of the usual form stand once, so that they are corrected once.
            if self._names.get(exact := (sets[:1], False, low, high)) and any(
                map(_is_plain, usual)
            ):
                known.append(self._names[exact])
                branches = [b for b in branches if not (_is_plain(b) and b in usual)]
            branches = _merged(branches, self._rules)
        rows = [row for branch in branches if (row := self._row(branch, rung))]
        body = tuple(dict.fromkeys([*filter(None, known), *_factored(rows)]))
        if not rows and len(body) < 2:
            return next(iter(body), None)
        return self._named(self._name(rung), body)

    def _name(self, rung: _Rung) -> str:
        sets, is_loose, low, high = rung
        kind = next((kind for kind, own in self._rules.kinds.items() if own == sets), None)
        stem = (is_loose and kind) or re.sub(r"\W", "_", sets[0].removeprefix("spellout-"))
        return f"{'any_' * is_loose}{stem}{f'_{low}' * (low > 0)}_to_{high}"

    def _named(self, wanted: str, body: tuple[str, ...]) -> str:
        if body not in self._by_body:
            names = (f"{wanted}_{number}" if number > 1 else wanted for number in count(1))
            name = next(name for name in names if name not in self._by_body.values())
            self._by_body[body] = name
            self.lines.append(_definition(name, body))
        return self._by_body[body]

    def _row(self, branch: Branch, rung: _Rung) -> list[str | Words | Stretch] | None:
        """Return the branch with Thrax in place of each stretch that is spelled."""
        row: list[str | Words | Stretch] = []
        for step in branch:
            if isinstance(step, Words) or step.sets is None:
                row.append(step)
            elif words := self._words_for(step, rung):
                words = f"{self._admitted(step.only)} @ {words}" if step.only else words
                row.append(f'n.Spell["{step.low}", "{step.high}", {words}]')
            else:
                return None
        return row

    def _words_for(self, stretch: Stretch, user: _Rung) -> str | None:
        if not (sets := stretch.sets):
            return "n.NUMERAL"
        is_loose, low, high = user[1], int(stretch.low), int(stretch.high)
        top = next(top for top in self._tops if top >= high)
        kind = _kind_of(sets, self._rules) if is_loose else ()
        # The last is for two sets that hand numbers to each other, and so cannot be whole ladders.
        rungs = [(own, is_loose, 0, top) for own in (kind, sets) if own]
        rung = next((rung for rung in rungs if rung not in self._open), (sets, is_loose, low, high))
        self.used.add(rung)
        return self._define(rung)

    def _admitted(self, only: Subset) -> str:
        small, endings = only.small, only.endings
        tens_by_units: dict[str, list[int]] = {}
        for tens, own in groupby(sorted(endings), lambda number: number // 10):
            tens_by_units.setdefault(_numbers(n % 10 for n in own), []).append(tens)
        rows = [f"{_numbers(tens)} {units}" for units, tens in tens_by_units.items()]
        body = [f"n.Ending[{' | '.join(rows)}]"] if rows else []
        if endings - small:
            body[0] += f" - {_numbers(endings - small)}"
        if small - endings:
            body.append(_numbers(small - endings))
        return self._named(f"numbers_like_{min(small - {0} or small or endings)}", tuple(body))


def _is_plain(branch: Branch) -> bool:
    return all(isinstance(step, Words) or step.sets is None for step in branch)


def _hands_on_within(branch: Branch, sets: tuple[str, ...]) -> bool:
    match branch:
        case (Stretch(sets=(str(other),)),):
            return other in sets
    return False


def _kind_of(sets: Sequence[str], rules: NumberRules) -> tuple[str, ...]:
    """Return all the forms of the kind of number that these sets spell, if they are public."""
    return next((own for own in rules.kinds.values() if sets and sets[0] in own), ())


def _merged(branches: Iterable[Branch], rules: NumberRules) -> list[Branch]:
    """Make one branch of those that read the same digits and differ only in their words."""

    def shape(step: Words | Stretch) -> object:
        if isinstance(step, Words):
            return re.sub(r"[^ ~,-](.*[^ ~,-])?", "x", step.options[0])
        return replace(step, sets=step.sets and _kind_of(step.sets, rules)), bool(step.sets)

    def united(steps: Sequence[Words | Stretch]) -> Words | Stretch:
        texts = (step.options if isinstance(step, Words) else step.sets or () for step in steps)
        options = tuple(dict.fromkeys(text for own in texts for text in own))
        if isinstance(steps[0], Words):
            return Words(options)
        return replace(steps[0], sets=options) if options else steps[0]

    alike: dict[object, list[Branch]] = {}
    for branch in branches:
        alike.setdefault(tuple(map(shape, branch)), []).append(branch)
    return [tuple(map(united, zip(*group, strict=True))) for group in alike.values()]


def _factored(rows: Sequence[Sequence[str | Words | Stretch]]) -> Iterator[str]:
    """Yield the alternatives, and write only once what several of them start or end with."""
    by_start: dict[object, list[Sequence[str | Words | Stretch]]] = {}
    for row in rows:
        by_start.setdefault(tuple(row[:1]), []).append(row)
    by_end: dict[str, list[str]] = {}
    for group in by_start.values():
        shared = 0
        while all(shared < len(row) and row[shared] == group[0][shared] for row in group):
            shared += 1
        rests = [row[shared:] for row in group]
        start = _sequence(group[0][:shared])
        if any(rests):
            end = _grouped(list(_factored(rests)))
        else:  # What stands alone can still share its last stretch.
            *first, last = group[0] or [""]
            start, end = (
                (_sequence(first), last) if first and isinstance(last, str) else (start, "")
            )
        by_end.setdefault(end, []).append(start)
    for end, starts in by_end.items():
        yield from [f"{_grouped(starts)} {end}"] if end else starts


def _sequence(row: Sequence[str | Words | Stretch]) -> str:
    pieces: list[str] = []
    for is_thrax, group in groupby(row, lambda step: isinstance(step, str)):
        steps = list(group)
        if is_thrax:
            pieces += map(str, steps)
            continue
        digits = "".join(step.low for step in steps if isinstance(step, Stretch))
        texts = product(*(step.options for step in steps if isinstance(step, Words)))
        words = " | ".join(dict.fromkeys(_quoted("".join(parts)) for parts in texts))
        pieces.append(f"({_quoted(digits)} : {words})")
    return " ".join(pieces) or _quoted("")


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\\[\]]', r"\\\g<0>", text) + '"'


def _grouped(options: Sequence[str]) -> str:
    return options[0] if len(options) == 1 else f"({' | '.join(options)})"


def _numbers(numbers: Iterable[int]) -> str:
    options = []
    for _, group in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in group)
        options.append(f'n.Range["{first}", "{rest[-1]}"]' if rest else f'"{first}"')
    return _grouped(options)


def _definition(name: str, body: Sequence[str]) -> str:
    """Short alternatives share a line, and a long one starts its own."""
    if len(line := f"{name} = Optimize[{' | '.join(body)}];") <= _WIDTH:
        return line
    lines = [f"  {body[0]}"]
    for option in body[1:]:
        if len(lines[-1]) + len(option) + 3 <= _WIDTH:
            lines[-1] += f" | {option}"
        else:
            lines.append(f"  | {option}")
    return "\n".join([f"{name} = Optimize[", *map(_wrapped, lines), "];"])


def _wrapped(line: str) -> str:
    """Break a line only before a `|`, which no string holds."""
    unbreakable = re.sub(r" (?!\|)", "\0", line.lstrip())
    lines = textwrap.wrap(
        unbreakable,
        _WIDTH,
        initial_indent="  ",
        subsequent_indent="      ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace("\0", " ")
