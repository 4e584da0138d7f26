"""Align words. Each pair gives one line of links i-j: source position first, counted from 0.

Without --tokenized the positions count cascade's own tokens, which --with-tokens prints.
The perplexity of each iteration goes to standard error.

example:
  cascade align corpus.fr corpus.en --tokenized > corpus.links
  cascade align corpus.fr corpus.en --method ibm4 --symmetrise grow-diag-final-and --save aligner
  cascade align corpus.fr corpus.en --method ibm5 --start hmm --fertility fertility.tsv
  cascade align new.fr new.en --load aligner --html grids.html
"""

import argparse
import sys
from collections.abc import Sequence

from cascade.cli import options
from cascade.support.errors import InputError, Place

METHODS = ("joint", "ibm1", "ibm2", "hmm", "ibm3", "ibm4", "ibm5", "dice", "phi2", "cherry-lin")
SYMMETRISATIONS = (
    *("posterior", "forward", "reverse", "intersection", "union"),
    *("grow-diag", "grow-diag-final", "grow-diag-final-and"),
)
DRAWN = 200


def p1(text: str) -> float | str:
    return text if text == "learn" else options.share(text)


def define(parser: argparse.ArgumentParser) -> None:
    options.add_corpus(parser)
    options.add_tokenized(parser)
    model = parser.add_mutually_exclusive_group()
    about = "default: joint, the best"
    model.add_argument("--method", choices=METHODS, default="joint", help=about)
    model.add_argument("--load", metavar="FILE", help="use a saved aligner instead of training")
    parser.add_argument("--save", metavar="FILE", help="save the aligner")
    flags = "--symmetrise", "--symmetrize"
    about = f"{', '.join(SYMMETRISATIONS)} (default: posterior)"
    parser.add_argument(
        *flags, choices=SYMMETRISATIONS, default="posterior", metavar="HOW", help=about
    )
    about = "for posterior; lower gives more links"
    parser.add_argument("--threshold", type=options.share, metavar="X", help=about)
    parser.add_argument("--parse", metavar="CONLLU", help="trees of one side, for cherry-lin")
    options.add_grammars(parser)
    about = "print SOURCE<TAB>TARGET<TAB>LINKS"
    parser.add_argument("--with-tokens", action="store_true", help=about)
    parser.add_argument("--lexicon", metavar="FILE", help="write word pairs, p(t|s) and p(s|t)")
    about = "links of the first pairs; prints precision, recall and AER"
    parser.add_argument("--gold", metavar="FILE", help=about)
    parser.add_argument("--html", metavar="FILE", help=f"draw the first {DRAWN} pairs as grids")
    fertile = parser.add_argument_group("ibm3, ibm4 and ibm5")
    about = "hmm is the classic way"
    fertile.add_argument("--start", choices=("joint", "hmm"), default="joint", help=about)
    about = "the chance that a word brings a spurious one, or learn"
    about += " (default: 0.05; from hmm, learn)"
    fertile.add_argument("--p1", type=p1, metavar="X", help=about)
    for name in "fertility", "distortion":
        fertile.add_argument(f"--{name}", metavar="FILE", help=f"write the {name} table")
    options.add_jobs(parser)
    options.add_memory(parser)
    options.add_scheduler(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.align.grids import AlignedPair, alignment_page
    from cascade.align.words.methods import FERTILITY_MODELS
    from cascade.corpora.corpus_writing import TABLES, table_bytes
    from cascade.evaluate.alignments import score_links
    from cascade.formats.annotations.link_files import check_links, format_links, read_links
    from cascade.formats.detection.writing import check_name, check_outputs, write_bytes, write_text
    from cascade.train.word_aligner import DEFAULT_THRESHOLD, WordAligner

    names = arguments.lexicon, arguments.fertility, arguments.distortion
    for path in filter(None, names):
        check_name(path, "a table", TABLES)
    inputs = *options.corpus_files(arguments), arguments.gold, arguments.parse, *arguments.grammars
    check_outputs([*names, arguments.html, arguments.save], inputs)
    check_outputs([*names, arguments.html], [arguments.load])
    if arguments.load and (arguments.start != "joint" or arguments.p1 is not None):
        raise InputError("--start and --p1 are for training, so not for --load")
    has_tables = arguments.load or arguments.method in FERTILITY_MODELS
    if (arguments.fertility or arguments.distortion) and not has_tables:
        raise InputError(f"--fertility and --distortion are for {', '.join(FERTILITY_MODELS)}")
    pairs = (options.read_pairs if arguments.load else options.read_training_pairs)(arguments)
    sure, possible = read_links(arguments.gold, arguments.encoding) if arguments.gold else ([], [])
    if len(sure) > len(pairs):
        cause = f"the corpus has only {len(pairs)} pairs"
        raise InputError(cause, Place(arguments.gold, len(pairs) + 1))
    shared = {"parses": arguments.parse, "jobs": arguments.jobs}
    if arguments.load:
        aligner = WordAligner.load(arguments.load)
    else:
        training = {name: getattr(arguments, name) for name in ("tokenized", "start", "p1")}
        aligner = WordAligner.train(pairs, arguments.method, **training, **shared)
    if arguments.gold:
        tokens = (aligner.tokens(*pair) for pair in pairs[: len(possible)])
        check_links(possible, [(len(s), len(t)) for s, t in tokens], arguments.gold)
    given = {key: getattr(arguments, key) for key in ("grammars", "reverse", "indir", "encoding")}
    links = aligner.align(
        pairs if arguments.load else None,
        symmetrisation=arguments.symmetrise,
        threshold=DEFAULT_THRESHOLD if arguments.threshold is None else arguments.threshold,
        **given,
        **shared,
    )
    tables: dict[str, Sequence[Sequence[str]]] = {}
    if arguments.lexicon:
        rows = [(s, t, f"{p:.4g}", f"{back:.4g}") for s, t, p, back in aligner.lexicon()]
        tables[arguments.lexicon] = rows
    if arguments.fertility:
        tables[arguments.fertility] = aligner.table("fertility")
    if arguments.distortion:
        tables[arguments.distortion] = aligner.table("distortion")
    if arguments.save:
        aligner.save(arguments.save)
    for path, table in tables.items():
        write_bytes(path, table_bytes(table, path))
    if arguments.html:
        gold = [*zip(sure, possible, strict=True), *[([], [])] * DRAWN]
        drawn = zip(pairs[:DRAWN], links, gold, strict=False)
        grids = (AlignedPair(*aligner.tokens(*pair), row, *own) for pair, row, own in drawn)
        write_text(arguments.html, alignment_page(grids))
    for pair, row in zip(pairs, links, strict=True):
        sides = map(" ".join, aligner.tokens(*pair)) if arguments.with_tokens else ()
        sys.stdout.write("\t".join([*sides, format_links(row)]) + "\n")
    if arguments.gold:
        scores = score_links(links, sure, possible)
        figures = f"precision {scores.precision:.2f}  recall {scores.recall:.2f}"
        print(f"{figures}  AER {scores.aer:.2f}", file=sys.stderr)
    return 0
