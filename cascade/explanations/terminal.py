"""An explanation as text for 80 columns. Its styles show only on a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.cells import cell_len
from rich.text import Text

from cascade.explanations.findings import Effect, Hint, LineFindings, Share, Wanted
from cascade.grammar.syntax.writing import format_pattern
from cascade.search.results.derivation import AppliedEdit, Step, is_kept, walk

WIDTH = 80
_SCORE_WIDTH = 12
_DEEPEST = 36  # columns of tree; deeper steps are not indented further
_WITHOUT_PATTERN = {
    "swap": "swapped",
    "carry": "carried over untranslated",
    "enclosure": "the marks stay round what they enclose",
    "stored": "the training text has this translation; --no-stored searches anew",
}


_EXAMPLES = 3


def report(explanation: LineFindings) -> Text:
    wanted = explanation.wanted
    lines = [*_wrap("source       ", explanation.sentence)]
    lines += _wrap("translation  ", explanation.translation, "bold")
    if wanted:
        lines += _wrap("wanted       ", wanted.text)
    if explanation.doubts:
        lines += _wrap("doubts       ", doubts_text(explanation), "yellow")
    if explanation.slips:
        lines += _wrap("read as      ", changes_text(explanation.slips))
    if explanation.rewrites:
        lines += _wrap("rewritten    ", changes_text(explanation.rewrites))
    lines += [
        *_heading("Derivation", "score"),
        *_tree(explanation.steps, ""),
        *_wrap("   ", "joins and language models", "dim", f"{rest_of(explanation):.4f}"),
        *_wrap("   ", "total", "bold", f"{explanation.score:.4f}"),
        *_table(["Feature", "value", "weight", "share"], share_rows(explanation)),
    ]
    if wanted:
        lines += [*_heading("The wanted text"), *_wrap("", wanted.reason)]
    if wanted and wanted.steps:
        for title, steps in differences(explanation, wanted):
            lines += [*_heading(title, "score"), *_tree(steps, "")]
        header = ["Share", "translation", "wanted", "difference"]
        lines += _table(header, compared_rows(explanation, wanted))
    if hint := explanation.hint:
        lines += _heading("To mend it")
        if general := general_hint(explanation):
            lines += [*_wrap("", general.advice), Text(general.line, "green")]
        for note, changes in effect_notes(explanation):
            lines += _wrap("", note)
            for source, before, after in changes:
                lines += [*_wrap("  ", source), *_wrap("    ", f"{before} → {after}", "dim")]
        # The line comes last and is never wrapped, so that it can be pasted.
        lines += [*_wrap("", hint.advice), Text(hint.line, "green")]
    return Text("\n").join(lines)


def doubts_text(explanation: LineFindings) -> str:
    return ", ".join(f"{' '.join(doubt.words)} ({doubt.kind})" for doubt in explanation.doubts)


def changes_text(changes: Sequence[tuple[str, str]]) -> str:
    return ", ".join(f"{before or 'ε'} → {after or 'ε'}" for before, after in changes)


def general_hint(explanation: LineFindings) -> Hint | None:
    if not explanation.mending.general:
        return None
    line, pairs = explanation.mending.general
    proof = f"{pairs} training pair(s) bear it out" if pairs else "no training pair has its words"
    return Hint(f"This general line gives the wanted words; {proof}:", line)


def effect_notes(explanation: LineFindings) -> Iterator[tuple[str, Sequence[Effect]]]:
    """What a shorter line would do, and what else the mending line does, with some examples."""
    hint, effects, shorter, general = explanation.mending
    if general:
        yield "Or keep to the words themselves.", ()
    if shorter:
        words, (_, changes) = shorter
        note = f'A line for just "{words}" would change {len(changes)} right translation(s):'
        yield note, changes[:_EXAMPLES]
    if not (hint and effects) or "@^" in hint.line:
        return
    pairs = f"{effects.pairs} other training pair(s) with its words"
    if effects.changes:
        note = f"Warning: as it stands, the line below changes {len(effects.changes)} of {pairs}:"
        yield note, effects.changes[:_EXAMPLES]
    elif effects.pairs:
        yield f"The line below changes none of the {pairs}.", ()
    else:
        note = "Warning: no other training pair has its words, so check that it is always true."
        yield note, ()


def rest_of(explanation: LineFindings) -> float:
    """The part of the score that belongs to no step."""
    return round(explanation.score - sum(step.score for step in walk(explanation.steps)), 9) + 0.0


def share_rows(explanation: LineFindings) -> list[list[str]]:
    """The features that count, the largest share first, and the total."""
    shares = sorted(explanation.shares, key=lambda share: -abs(share.share))
    rows = [[name, *(f"{n:.4f}" for n in numbers)] for name, *numbers in shares if numbers[-1]]
    return [*rows, ["total", "", "", f"{explanation.score:.4f}"]]


def compared_rows(explanation: LineFindings, wanted: Wanted) -> list[list[str]]:
    """The shares side by side, the wanted text's worst loss first, and the totals."""

    def by_name(shares: Sequence[Share]) -> dict[str, float]:
        return {share.feature: share.share for share in shares if share.share}

    ours, theirs = by_name(explanation.shares), by_name(wanted.shares)
    rows = [(name, ours.get(name, 0.0), theirs.get(name, 0.0)) for name in ours | theirs]
    rows.sort(key=lambda row: row[2] - row[1])
    rows.append(("total", explanation.score, wanted.score or 0.0))
    return [
        [name, f"{a:.4f}", f"{b:.4f}", f"{b - a:+.4f}" if round(b - a, 4) else ""]
        for name, a, b in rows
    ]


def differences(explanation: LineFindings, wanted: Wanted) -> list[tuple[str, list[Step]]]:
    """The steps that only one of the two derivations takes, under a title for each."""

    def key(step: Step) -> object:
        return step.kind, step.span, step.pattern, step.edits, () if step.children else step.wrote

    def only(steps: Sequence[Step], others: set[object]) -> Iterator[Step]:
        for step in steps:
            if key(step) in others:
                yield from only(step.children, others)
            else:
                yield step

    ours, theirs = explanation.steps, wanted.steps
    return [
        ("Only in the translation", list(only(ours, set(map(key, walk(theirs)))))),
        ("Only in the wanted text", list(only(theirs, set(map(key, walk(ours)))))),
    ]


def headline(step: Step) -> str:
    return f"{' '.join(step.read)} → {' '.join(step.wrote) or '(nothing)'}"


def score_text(step: Step) -> str:
    if step.kind == "stored":
        return "stored, wins"
    return "rule, wins" if step.origin == "rule" else f"{step.score:.4f}"


def grammar_line(step: Step) -> str:
    if step.pattern is None:
        return ""
    return f"export {step.pattern.label}" if step.kind == "export" else format_pattern(step.pattern)


def provenance(step: Step) -> str:
    """Where a step comes from."""
    if step.kind == "stored" and step.origin != "stored":
        return f"{step.origin} has this translation"
    if step.pattern is None:
        return "kept" if is_kept(step) else _WITHOUT_PATTERN[step.kind]
    parts = [step.origin]
    if place := step.pattern.place:
        file = Path(place.file)
        name = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
        parts = [f"{name}:{place.line}" if place.line else str(name)]
    if step.count:
        times = f"{round(step.count, 2):.10g}"
        where = "there" if step.origin.startswith("background") else "in training"
        parts.append(f"seen {'once' if times == '1' else f'{times} times'} {where}")
    if step.origin == "rule" and step.score:
        parts.append(f"score {step.score:.4f}")
    return ", ".join(parts)


def edit_text(edit: AppliedEdit) -> str:
    if not edit.expected:
        what = f'insert: skipped "{edit.read}"'
    elif not edit.read:
        what = f'delete: did without "{edit.expected}"'
    else:
        what = f'substitute: read "{edit.read}" as "{edit.expected}"'
    return f"edit {what} ({edit.score:.4f} of the score)"


def _tree(steps: Sequence[Step], indent: str) -> Iterator[Text]:
    for number, step in enumerate(steps, 1):
        branch, trunk = ("└─ ", "   ") if number == len(steps) else ("├─ ", "│  ")
        below = indent + trunk
        style = "bold yellow" if step.kind == "carry" and not is_kept(step) else "bold"
        notes = below + ("│ " if step.children else "  ")
        yield from _wrap(indent + branch, headline(step), style, score_text(step), notes)
        if line := grammar_line(step):
            yield from _wrap(notes, line, "cyan", then=notes + "  ")
        yield from _wrap(notes, provenance(step), "dim", then=notes + "  ")
        for edit in step.edits:
            yield from _wrap(notes, edit_text(edit), "yellow", then=notes + "  ")
        yield from _tree(step.children, below[:_DEEPEST])


def _wrap(lead: str, text: str, style: str = "", score: str = "", then: str = "") -> Iterator[Text]:
    """`lead` begins the first line, and `then` the others."""
    then = then or " " * len(lead)
    room = WIDTH - max(len(lead), len(then)) - (_SCORE_WIDTH if score else 0)
    room = room * max(len(text), 1) // max(cell_len(text), len(text), 1)
    lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
    for line in lines or [""]:
        row = Text.assemble((lead, "dim"), (line, style))
        if score:
            row.append(" " * max(1, WIDTH - row.cell_len - len(score)) + score)
        row.rstrip()
        yield row
        lead, score = then, ""


def _heading(title: str, right: str = "") -> list[Text]:
    return [Text(), Text(title + right.rjust(WIDTH - len(title)) * bool(right), "bold blue")]


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Text]:
    def cells(row: Sequence[str]) -> str:
        return "".join(cell.rjust(_SCORE_WIDTH + 1) for cell in row[1:])

    lines = _heading(header[0], cells(header))
    for row in rows:
        line = "   " + row[0] + cells(row).rjust(WIDTH - 3 - cell_len(row[0]))
        lines.append(Text(line.rstrip(), "bold" if row is rows[-1] else ""))
    return lines
