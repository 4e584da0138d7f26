"""The process that compiles Thrax: a pickled request on standard input, reports on standard output.

Each report is a line of JSON: a `step` that begins, an `error`, or the `result` for one file.
"""

import base64
import json
import pickle
import sys
from dataclasses import astuple
from pathlib import Path

from cascade.grammar.fst.far import read_far
from cascade.grammar.fst.labels import table_mode
from cascade.grammar.syntax.diagnostics import GrammarError
from cascade.grammar.thrax.broken_text import NO_TEXT
from cascade.grammar.thrax.cache import recall, remember
from cascade.grammar.thrax.evaluator import Evaluator
from cascade.grammar.thrax.limits import Watch, limit_memory
from cascade.grammar.thrax.modules import Module
from cascade.grammar.thrax.results import Exported, Findings, to_bytes
from cascade.grammar.thrax.sources import SourceFile, Spot
from cascade.grammar.thrax.values import CallSite
from cascade.support.errors import InputError


def compile_modules(
    sources: list[SourceFile],
    home: Path,
    encoding: str | None,
    watch: Watch,
    elsewhere: dict[str, str] | None = None,
) -> dict[SourceFile, Module]:
    """Compile the files that the cache lacks. Imports stand before their users."""
    modules: dict[SourceFile, Module] = {}
    for source in sources:
        imports = {alias: modules[imported] for alias, imported in source.imports.items()}
        known = recall(home, source, encoding)
        findings = known or _inherited(imports)
        module = modules[source] = Module(source, imports, findings, elsewhere or {})
        if known is None:
            if source.is_archive:
                _read_archive(CallSite(Spot(source, 0), module.findings, encoding), watch)
            else:
                Evaluator(module, encoding, watch).run()
            remember(home, source, encoding, module.findings)
    return modules


def _read_archive(context: CallSite, watch: Watch) -> None:
    watch.start_statement()
    with watch.step("LoadFstFromFar", context.spot):
        path = context.data_file(context.spot.source.statements[0].text)
        for name, fst in read_far(path, context.spot.place).items():
            mode = table_mode(fst.input_symbols()) or table_mode(fst.output_symbols()) or "byte"
            member = Exported(context.spot, name, mode, [[], []], fst.write_to_string())
            context.findings.exports.append(member)


def _inherited(imports: dict[str, Module]) -> Findings:
    findings = Findings()
    for module in imports.values():
        findings.outcomes = list(dict.fromkeys(findings.outcomes + module.findings.outcomes))
        # An imported export may be a part that only its user makes into whole letters.
        notes = (note for note in module.findings.notes if NO_TEXT not in note.cause)
        findings.notes += dict.fromkeys(note._replace(is_fatal=False) for note in notes)
        findings.generated |= module.findings.generated
        findings.files |= module.findings.files
    return findings


def main() -> None:
    sources, wanted, home, encoding, seconds, elsewhere = pickle.load(sys.stdin.buffer)
    limit_memory()
    sys.setrecursionlimit(3000)
    watch = Watch(sys.stdout.buffer, seconds)
    try:
        modules = compile_modules(sources, home, encoding, watch, elsewhere)
    except InputError as error:
        line = error.args[2] if isinstance(error, GrammarError) else None
        print(json.dumps({"error": [error.cause, error.place and astuple(error.place), line]}))
    except OSError as error:
        print(json.dumps({"error": [error.strerror, [str(error.filename)], None]}))
    else:
        for source in wanted:
            data = to_bytes(modules[source].findings, source)
            print(json.dumps({"result": base64.b64encode(data).decode()}))


if __name__ == "__main__":
    main()
