"""Build category lexicons, or list term pairs or collocations by association.

With --tags or --tagged it prints a pattern line for each tagged word and its translation, taken
from the alignment of a corpus or from --dictionary. Without, it prints the corpus's word and
phrase pairs as SOURCE<TAB>TARGET<TAB>SCORE<TAB>COUNT. For a text in one language, it prints
the collocations as PHRASE<TAB>SCORE<TAB>COUNT.

example:
  cascade lexicon train.de train.en --tags tags.tsv > words.grm
  cascade lexicon --tags tags.tsv --dictionary de-en.tsv -o lexicons
  cascade lexicon train.de train.en --measure phi2 --longest 2
  cascade lexicon train.en --collocations --min-count 5
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cascade.cli import options
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

if TYPE_CHECKING:
    from cascade.workbench.lexicons import LexiconEntry

_FOR_PAIRS = "target", "tags", "tagged", "dictionary", "output"


def define(parser: argparse.ArgumentParser) -> None:
    options.add_corpus(parser, required=False)
    tags = parser.add_mutually_exclusive_group()
    tags.add_argument("--tags", metavar="FILE", help="rows of a source word and its tags")
    tags.add_argument("--tagged", action="store_true", help="SRC is made of word/TAG tokens")
    parser.add_argument("--dictionary", metavar="FILE", help="join this with --tags, for no corpus")
    parser.add_argument("-o", "--output", metavar="DIR", help="write one TAG.tsv for each tag")
    about = "those of SRC, even if it looks like a table"
    parser.add_argument("--collocations", action="store_true", help=about)
    about = "default: llr for terms, and mi, the mutual information, for collocations"
    parser.add_argument("--measure", choices=("llr", "phi2", "mi"), help=about)
    count = options.whole_number(1)
    parser.add_argument("--longest", type=count, default=3, metavar="N", help="words of a term")
    parser.add_argument("--min-count", type=count, default=2, metavar="N", help="default: 2")
    options.add_tokenized(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.corpora.corpus import read_corpus
    from cascade.formats.annotations.tags import read_tag_list, split_tagged
    from cascade.formats.detection.writing import check_plain_name
    from cascade.workbench.aligned_trees import label_pairs
    from cascade.workbench.lexicons import (
        lexicon_from_alignment,
        lexicon_from_dictionary,
        term_pairs,
    )

    if bool(arguments.source) == bool(arguments.dictionary):
        raise InputError("give either a corpus or --dictionary")
    if arguments.collocations or _is_one_language(arguments):
        return _list_collocations(arguments)
    has_tags = arguments.tags or arguments.tagged
    if (arguments.dictionary and not arguments.tags) or (arguments.output and not has_tags):
        raise InputError("--dictionary and -o make category lexicons, so they need --tags")
    if arguments.output:
        check_plain_name(arguments.output, "a folder of lexicons")
    listed = read_tag_list(arguments.tags, arguments.encoding) if arguments.tags else {}
    if arguments.dictionary:
        dictionary = read_corpus(arguments.dictionary, encoding=arguments.encoding)
        return _write(lexicon_from_dictionary(dictionary, listed), arguments.output)
    pairs, tagged = options.read_pairs(arguments), None
    if arguments.tagged:
        from cascade.text.tokenizer import split

        plain, tagged = split_tagged([source for source, _ in pairs], arguments.source)
        targets = [t if arguments.tokenized else " ".join(split(t)) for _, t in pairs]
        pairs = list(zip(plain, targets, strict=True))
    tokenized = arguments.tokenized or arguments.tagged
    aligned = label_pairs(pairs, tokenized=tokenized, jobs=arguments.jobs)
    if has_tags:
        entries = lexicon_from_alignment(aligned, tagged or listed, min_count=arguments.min_count)
        return _write(entries, arguments.output)
    settings = {name: getattr(arguments, name) for name in ("longest", "min_count")}
    for term in term_pairs(aligned, measure=arguments.measure or "llr", **settings):
        print(term.source, term.target, f"{term.score:.4g}", term.count, sep="\t")
    return 0


def _is_one_language(arguments: argparse.Namespace) -> bool:
    """Whether the only input is a file of plain lines, which is no corpus."""
    from cascade.corpora.corpus import holds_both_sides
    from cascade.formats.streams.reading import read_lines

    if any(getattr(arguments, name) for name in _FOR_PAIRS) or not Path(arguments.source).is_file():
        return False
    if holds_both_sides(arguments.source, arguments.encoding):
        return False
    try:
        options.read_pairs(arguments)
    except InputError:
        lines = read_lines(arguments.source, arguments.encoding)
        return not any("\t" in line or "|||" in line for line in lines)
    return False


def _list_collocations(arguments: argparse.Namespace) -> int:
    from cascade.classic.collocations import collocations
    from cascade.corpora.corpus import holds_both_sides
    from cascade.formats.streams.reading import read_lines

    if any(getattr(arguments, name) for name in _FOR_PAIRS):
        raise InputError("--collocations takes one text, and neither tags nor -o")
    if Path(arguments.source).exists() and holds_both_sides(arguments.source, arguments.encoding):
        lines = [source for source, _ in options.read_pairs(arguments)]
    else:
        lines = list(read_lines(arguments.source, arguments.encoding))
    settings = {name: getattr(arguments, name) for name in ("longest", "min_count", "tokenized")}
    if not (found := collocations(lines, measure=arguments.measure or "mi", **settings)):
        limits = f"2 to {arguments.longest} words that occurs {arguments.min_count} times"
        log.warning(f"{arguments.source} has no collocation of {limits}")
    for each in found:
        print(" ".join(each.words), f"{each.score:.4g}", each.count, sep="\t")
    return 0


def _write(entries: Sequence["LexiconEntry"], folder: str | None) -> int:
    from cascade.grammar.pattern import Pattern
    from cascade.grammar.syntax.writing import format_pattern
    from cascade.support.disk.atomic import replacing_folder
    from cascade.support.system.files import allowed_name

    if folder is None:
        for entry in entries:
            sides = tuple(entry.source.split()), tuple(entry.target.split())
            print(format_pattern(Pattern(entry.label, *sides, entry.probability)))
        return 0
    if Path(folder).is_dir() and any(Path(folder).iterdir()):
        raise InputError("this folder is not empty; choose a new one", Place(folder))
    with replacing_folder(folder) as draft:
        names = {entry.label: allowed_name(f"{entry.label}.tsv") for entry in entries}
        for label, name in names.items():
            own = (entry for entry in entries if entry.label == label)
            rows = (f"{entry.source}\t{entry.target}\t{entry.probability}\n" for entry in own)
            (draft / name).write_text("".join(rows), "utf-8", newline="\n")
        lines = (f"lexicon '{name}' as {label};\n" for label, name in names.items())
        (draft / "lexicons.grm").write_text("".join(lines), "utf-8", newline="\n")
    return 0
