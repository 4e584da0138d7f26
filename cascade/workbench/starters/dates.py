"""Writes `MONTH`, `WEEKDAY` and `DATE`. It pairs the date formats of the same style."""

from collections.abc import Iterator
from itertools import count

from babel.core import Locale

from cascade.workbench.starters.date_formats import (
    DAY,
    DIRECTION_MARKS,
    MONTH,
    WEEKDAY,
    YEAR,
    DateFormat,
    Field,
    escaped,
)

_STYLES = "full", "long", "medium", "short"
_SKELETONS = "yMMMd", "MMMMd", "MMMd", "yMMMM", "yMMM"
_OTHER_FORM = 0.25  # The probability of an inflected name, or of a number with other padding.
_STEP = 0.02  # Where two formats look alike, the earlier line wins by this much.
_OTHER_PADDING = {"M": "MM", "MM": "M", "L": "LL", "LL": "L"}
_HEAD = """\
# Months, weekdays and dates. The names and the formats are from the Unicode CLDR.

import 'parts/numerals.grm' as n;

value @MONTH @WEEKDAY @DATE
"""
_DAYS = """\
# A day is read with or without a zero in front, and written as the format has it.
plain = n.Range["1", "31"];
padded = ("" : "0") n.Range["1", "9"] | n.Range["10", "31"];
func Day[source, target] {
  return Optimize[n.Pair[source, plain | padded, plain, target, plain | padded]];
}"""
_YEARS = {
    "_YEAR": "# A year outside this range is more likely another number, or of another calendar.\n"
    'export _YEAR = n.Range["1500", "2199"];',
    "_SHORT_YEAR": 'export _SHORT_YEAR = n.Range["00", "99"];',
}

_Rows = tuple[tuple[str, str, float], ...]


def date_files(source: Locale, target: Locale) -> dict[str, str]:
    """Return the text of each file by its path."""
    categories = _Categories(source, target)
    tests = [
        " # ".join([f"test @{unit}", escaped(name), escaped(wanted)])
        for unit in (MONTH, WEEKDAY)
        for name, wanted, _ in categories.lexicons[unit][0:7:6]
    ]
    patterns: dict[str, None] = {}
    samples: dict[str, str] = {}
    for reads, writes, is_alone in _format_pairs(source, target):
        if labels := categories.labels(reads, writes):
            side = f"@^ {reads.side(labels)} @$" if is_alone else reads.side(labels)
            patterns[f"@DATE # {side} # {writes.side(labels)}"] = None
            texts = [reads.sample, writes.sample]
            samples.setdefault(*texts)
    paths = {label: f"parts/{label.strip('_').lower()}.tsv" for label in categories.lexicons}
    lines = [
        _HEAD,
        *(f"lexicon '{path}' as {label};" for label, path in paths.items()),
        "",
        *tests,
        "",
        _DAYS,
        *sorted(categories.exports.values(), key=lambda line: "YEAR" in line),
        "",
        "# @+ glues its neighbours into one word. Of two lines that read alike, the first wins.",
        "# A line between @^ and @$ could also be a version number, so it must stand alone.",
        *(f"{line} # {1 - rank * _STEP:.2f}" for rank, line in enumerate(patterns)),
        "",
        *(f"test @DATE # {text} # {wanted}" for text, wanted in samples.items()),
        f"reject @DATE # {_long(source).sample.replace('2024', '9024')}",
    ]
    lexicons = {paths[label]: _table(rows) for label, rows in categories.lexicons.items()}
    return {"dates.grm": "\n".join([*lines, ""])} | lexicons


class _Categories:
    """The categories that pair a field of the source with one of the target, made as needed."""

    def __init__(self, source: Locale, target: Locale) -> None:
        self._source, self._target = source, target
        self.exports: dict[str, str] = {}
        self.lexicons = {
            MONTH: self._rows((Field("LLLL"), Field("MMMM")), (Field("LLLL"), Field("MMMM"))),
            WEEKDAY: self._rows((Field("cccc"), Field("EEEE")), (Field("cccc"), Field("EEEE"))),
        }

    def labels(self, reads: DateFormat, writes: DateFormat) -> dict[str | None, str] | None:
        """Return the label for each unit, or None if the formats do not say the same."""
        if None in reads.fields or reads.fields.keys() != writes.fields.keys():
            return None
        for own in reads, writes:
            names = (field.texts(own.locale) for field in own.fields.values() if field.is_name)
            if any(len(set(texts)) < len(texts) for texts in names):
                return None
        return {unit: self._label(own, writes.fields[unit]) for unit, own in reads.fields.items()}

    def _label(self, source: Field, target: Field) -> str:
        if source.unit == YEAR:
            label = "_SHORT_YEAR" if source.symbols == "yy" else "_YEAR"
            self.exports[label] = _YEARS[label]
            return label
        label = f"_{source.unit}_{'_TO_'.join(dict.fromkeys([source.style, target.style]))}"
        if source.unit == DAY:
            styles = f"{source.style}, {target.style}".lower()
            self.exports[label] = f"export {label} = Day[{styles}];"
            return label
        rows = self._rows(_paddings(source), _paddings(target))
        names = (f"{label}_{number}" if number > 1 else label for number in count(1))
        known = (name for name, own in self.lexicons.items() if own == rows)
        label = next(known, None) or next(name for name in names if name not in self.lexicons)
        self.lexicons[label] = rows
        return label

    def _rows(self, sources: tuple[Field, ...], targets: tuple[Field, ...]) -> _Rows:
        """The first field of each side is the usual one, and the others are paired with it."""
        pairs = [(own, targets[0]) for own in sources] + [(sources[0], own) for own in targets]
        rows: dict[tuple[str, str], float] = {}
        for rank, (source, target) in enumerate(pairs):
            for row in zip(source.texts(self._source), target.texts(self._target), strict=True):
                rows.setdefault(row, _OTHER_FORM if rank else 1)
        return tuple((*row, probability) for row, probability in rows.items())


def _paddings(field: Field) -> tuple[Field, ...]:
    other = _OTHER_PADDING.get(field.symbols)
    return (field, Field(other)) if other else (field,)


def _table(rows: _Rows) -> str:
    return "".join(f"{s}\t{t}\n" if p == 1 else f"{s}\t{t}\t{p}\n" for s, t, p in rows)


def _long(locale: Locale) -> DateFormat:
    return DateFormat(locale.date_formats["long"].pattern, locale)


def _format_pairs(source: Locale, target: Locale) -> Iterator[tuple[DateFormat, DateFormat, bool]]:
    """Yield the formats to pair, and whether they count only as a whole line."""
    for name in *_STYLES, *_SKELETONS:
        tables = [
            own.date_formats if name in _STYLES else own.datetime_skeletons
            for own in (source, target)
        ]
        if not all(name in table for table in tables):
            continue
        patterns = [table[name].pattern for table in tables]
        for texts in patterns, [DIRECTION_MARKS.sub("", pattern) for pattern in patterns]:
            reads, writes = map(DateFormat, texts, (source, target))
            if name in _STYLES or not (reads.is_numeric or writes.is_numeric):
                yield reads.with_year("y"), writes.with_year("y"), False
                if any(own.fields.get(YEAR) == Field("yy") for own in (reads, writes)):
                    yield from _with_short_years(reads.with_year("yy"), writes.with_year("yy"))


def _with_short_years(
    reads: DateFormat, writes: DateFormat
) -> Iterator[tuple[DateFormat, DateFormat, bool]]:
    """`10.11.12` is a date only alone. Within a sentence, `10/11/12` gets the name of its month."""
    are_dotted = ["." in own.pieces and " " not in own.pieces for own in (reads, writes)]
    yield reads, writes, any(are_dotted)
    if are_dotted == [False, True]:
        yield reads, _long(writes.locale).with_year("yy"), False
    elif are_dotted == [True, False]:
        yield _long(reads.locale).with_year("yy"), writes, False
