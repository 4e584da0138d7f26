"""Thrax files to exports and assertions: from the cache, or else from a process of their own."""

import base64
import json
import os
import pickle
import sys
from collections.abc import Mapping, Sequence

from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Assertion
from cascade.grammar.syntax.diagnostics import GrammarError
from cascade.grammar.thrax.cache import cache_home, is_current, recall
from cascade.grammar.thrax.limits import chosen_seconds, why_stopped
from cascade.grammar.thrax.results import Findings, from_bytes
from cascade.grammar.thrax.sources import SourceFile
from cascade.support.disk.reads import UNREPEATABLE, note_read
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression
from cascade.support.progress import log
from cascade.support.system import deadline, needs, processes

_WITH_PATTERNS = expression(
    r"(?m)^[ \t]*(?:(?:for|back)ward +)?(?:@(?=\S+ *#.*#)|lexicon\b.*\bas +@?)(\w+)"
)
_EXPORT = expression(r"(?m)^[ \t]*(?:forward +)?export +(\w+)")


def compile_thrax(
    sources: Sequence[SourceFile], encoding: str | None, texts: Mapping[str, str]
) -> dict[SourceFile, Grammar]:
    """The exports and assertions of each file. Warnings are logged with their line in `texts`."""
    known = {
        source: recall(cache_home(), source, encoding) if source.statements else Findings()
        for source in sources
    }
    found = {source: findings for source, findings in known.items() if findings}
    if missing := [source for source in known if source not in found]:
        found |= _compile_apart(missing, encoding, texts)
        # This also notes the data files, which only the other process has read so far.
        if not all(is_current(found[source]) for source in missing):
            note_read(UNREPEATABLE)
    notes = dict.fromkeys(note for source in known for note in found[source].notes)
    for note in notes:
        if note.is_fatal:
            raise InputError(note.cause, note.spot.place)
    for note in notes:
        place = note.spot.place
        line = texts[place.file].split("\n")[place.line - 1]
        log.warning("%s", GrammarError(note.cause, place, line))
    return {source: _as_grammar(found[source]) for source in known}


def _as_grammar(findings: Findings) -> Grammar:
    return Grammar(
        exports=tuple(
            Export(each.name, each.data, each.mode, Place(place.file, place.line), direction)
            for each in findings.exports
            for place, direction in [(each.spot.place, each.spot.direction)]
        ),
        assertions=tuple(Assertion(each.spot.place, *each[1:]) for each in findings.outcomes),
    )


def _compile_apart(
    wanted: list[SourceFile], encoding: str | None, texts: Mapping[str, str]
) -> dict[SourceFile, Findings]:
    """In another process, OpenFst can be stopped, and neither its noise nor its aborts reach us."""
    # Imports stand before their users, as the worker needs them, and so pickling stays shallow.
    family = list(dict.fromkeys(member for source in wanted for member in source.family))
    request = family, wanted, cache_home(), encoding, chosen_seconds(), _elsewhere(texts)
    process = processes.run_helper(
        [sys.executable, "-P", "-m", "cascade.grammar.thrax.worker"],
        pickle.dumps(request),
        # Each thread of numpy's would claim its share of the limited address space.
        os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
    )
    reports = [json.loads(line) for line in process.stdout.split(b"\n")[:-1] if line[:1] == b"{"]
    last = reports[-1] if reports else {}
    if "error" in last:
        cause, place, line = last["error"]
        if line is not None:
            raise GrammarError(cause, Place(*place), line)
        raise InputError(cause, place and Place(*place))
    is_late = deadline.was_late(process.returncode, process.stderr)
    if (is_late or processes.has_crashed(process.returncode)) and "step" in last:
        name, place = last["step"]
        raise InputError(why_stopped(name, is_late), Place(*place))
    results = [base64.b64decode(report["result"]) for report in reports if "result" in report]
    if len(results) < len(wanted):
        with needs.checked():  # If the compiler lacked it, this says what to do.
            import pynini  # noqa: F401
        said = process.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = f"the Thrax compiler ended with status {process.returncode}: {said}"
        place = Place(*last["step"][1]) if "step" in last else Place(wanted[0].name)
        raise InputError(cause, place)
    return {source: from_bytes(data, source) for source, data in zip(wanted, results, strict=True)}


def _elsewhere(texts: Mapping[str, str]) -> dict[str, str]:
    """What to say if a rule uses the label of a category as if it were a name of its file."""
    advice = {}
    for file, text in texts.items():
        for name in _EXPORT.findall(text):
            advice[name] = f"{file} exports it, so import that file `as x` and write x.{name}"
        for name in _WITH_PATTERNS.findall(text):
            advice[name] = (
                f"@{name} is a category of patterns, which a Thrax rule cannot use; "
                f"write this rule as a pattern with the slot @{name}"
            )
    return advice
