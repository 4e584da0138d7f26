"""Keep people's scores of translations, and report the subjective error rate.

A score goes from 0, for nonsense, to 10, for perfect. With SRC and HYP it reports the rate of HYP.
A translation that nobody has judged is estimated from the nearest judged ones of the same source.

example:
  cascade judge scores.db --import judgements.tsv
  cascade judge scores.db test.de output.en --ask --judge NAME
  cascade judge scores.db test.de output.en
  cascade judge scores.db --export all.tsv
"""

import argparse
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cascade.cli import options
from cascade.support.errors import InputError
from cascade.support.progress import log

if TYPE_CHECKING:
    from cascade.classic.judging.judgements import Judgements
    from cascade.classic.judging.rates import SubjectiveRate


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("database", metavar="DB", help="a SQLite file; the first score creates it")
    parser.add_argument("source", nargs="?", metavar="SRC", help="or a table with both sides")
    parser.add_argument("output", nargs="?", metavar="HYP", help="its translation, line by line")
    unjudged = parser.add_mutually_exclusive_group()
    about = "list each unjudged line beside the judged translations of its source"
    unjudged.add_argument("--show", action="store_true", help=about)
    unjudged.add_argument("--ask", action="store_true", help="the same, and ask for its score")
    parser.add_argument("--judge", default="", metavar="NAME", help="whose the new scores are")
    about = "add a table's rows: source, translation, score and perhaps judge; may be repeated"
    parser.add_argument(
        "--import", dest="imports", action="append", default=[], metavar="FILE", help=about
    )
    parser.add_argument("--export", metavar="FILE", help="write such a table; - is standard output")
    parser.add_argument("--json", action="store_true", help="report as one object")
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    import json
    from dataclasses import asdict

    from cascade.classic.judging.judgements import Judgements
    from cascade.classic.judging.tables import read_judgements, rows_of
    from cascade.corpora.corpus import read_corpus
    from cascade.corpora.corpus_writing import TABLES, table_bytes
    from cascade.formats.detection.writing import (
        check_name,
        check_outputs,
        check_plain_name,
        write_bytes,
    )

    files = list(filter(None, (arguments.source, arguments.output)))
    needs_files = arguments.ask or arguments.show or not (arguments.imports or arguments.export)
    if needs_files and not files:
        raise InputError("give SRC and HYP, or else --import or --export alone")
    if arguments.ask and "-" in (*files, *arguments.imports):
        raise InputError("--ask reads the scores from standard input, so name the files")
    check_plain_name(arguments.database, "a SQLite file")
    if arguments.export:
        check_name(arguments.export, "a table", TABLES)
    check_outputs([arguments.database, arguments.export], files)
    pairs = read_corpus(files, encoding=arguments.encoding) if files else []
    tables = (read_judgements(f, arguments.judge, arguments.encoding) for f in arguments.imports)
    new = [judgement for table in tables for judgement in table]
    judgements = Judgements(arguments.database)
    if arguments.imports or arguments.ask:
        judgements.add(new)
    if arguments.imports:
        log.info(f"imported {len(new):,} judgement(s)")
    if arguments.ask or arguments.show:
        _go_through(judgements, pairs, arguments.judge if arguments.ask else None)
    if arguments.export == "-":
        print(table_bytes(rows_of(judgements), "-").decode(), end="")
    elif arguments.export:
        write_bytes(arguments.export, table_bytes(rows_of(judgements), arguments.export))
    if files:
        rate = judgements.rate(pairs)
        print(json.dumps(asdict(rate)) if arguments.json else _report(rate))
    return 0


def _go_through(
    judgements: "Judgements", pairs: Sequence[tuple[str, str]], judge: str | None
) -> None:
    """With a `judge`, each score is asked for and stored at once."""
    from cascade.classic.judging.judgements import Judgement
    from cascade.classic.judging.rates import Neighbour, estimate
    from cascade.classic.judging.tables import parse_score

    for number, (source, translation) in enumerate(pairs, 1):
        near = list(map(Neighbour._make, judgements.nearest(source, translation)))
        if not source.strip() or (near and not near[0].distance):
            continue
        print(f"line {number}: {source}")
        for each in near:
            print(f"  {each.score:4.1f}  {each.translation}  ({each.distance} word(s) away)")
        print(f"   new  {translation}" + (f"  (estimate: {estimate(near):.1f})" if near else ""))
        while judge is not None:
            print("score from 0 to 10, Enter to skip, q to stop: ", end="", flush=True)
            if (answer := (sys.stdin.readline() or "q").strip().lower()) == "q":
                print()
                return
            if (score := parse_score(answer)) is not None:
                judgements.add([Judgement(source, translation, score, judge)])
            if score is not None or not answer:
                break
        print()


def _report(rate: "SubjectiveRate") -> str:
    def shown(value: float | None) -> str:
        return "unknown" if value is None else f"{value:.2f}"

    share = rate.estimated / max(rate.judged + rate.estimated, 1)
    rows = {
        "subjective error rate": shown(rate.rate),
        "lines judged": rate.judged,
        "lines estimated": f"{rate.estimated} ({share:.0%} of the rate)",
        "lines left out, with no judged source": rate.unknown,
        "words from an estimated line to its nearest": shown(rate.distance),
        "leave-one-out error": shown(rate.leave_one_out),
    }
    return "\n".join(f"{name}\t{value}" for name, value in rows.items())
