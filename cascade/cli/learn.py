"""Teach a model corrected pairs, which it uses at once and keeps.

SRC and TGT are two text files, or the two sentences themselves. A reviewed PO, XLIFF or TMX file,
a table or a folder will do too, and so will a resource file or a document with its translation.
What the model has already is skipped. Each pair is printed with its number once it is on the disk.

example:
  cascade learn "Der Termin passt." "The slot is fine." -m model
  cascade learn reviewed.po -m model
  cascade learn en.json de.json -m model --reviewed
  cascade learn -m model --list
  cascade learn -m model --forget 12
"""

import argparse
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import filterfalse
from typing import TYPE_CHECKING

from cascade.cli import options
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

if TYPE_CHECKING:
    from cascade.formats.pairs import Languages, Pair
    from cascade.model.correction import Correction

_FILE_NAME = re.compile(r"-|\S*(\.[A-Za-z]\w{0,7}|/\S*)")


def define(parser: argparse.ArgumentParser) -> None:
    options.add_corpus(parser, required=False)
    parser.add_argument("-m", "--model", required=True, help="a model's folder")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--text", action="store_true", help="SRC and TGT are sentences, though they look like files"
    )
    instead.add_argument("--list", action="store_true", help="print the corrections, oldest first")
    instead.add_argument("--export", metavar="OUT", help="write them as a table, TMX or PO file")
    instead.add_argument(
        "--forget",
        nargs="+",
        type=options.whole_number(1, 10**12),
        metavar="N",
        help="take back the corrections with these numbers",
    )


def run(arguments: argparse.Namespace) -> int:
    from cascade.model.disk.folder import read_languages
    from cascade.translate.corrections import Corrections
    from cascade.translate.entries import lost_placeholders

    if (arguments.source is None) != bool(arguments.list or arguments.export or arguments.forget):
        raise InputError("give either pairs to learn, or one of --list, --export and --forget")
    corrections = Corrections(arguments.model)
    languages = read_languages(arguments.model)
    if arguments.list:
        for correction in corrections:
            _show(correction)
    elif arguments.export:
        _export(list(corrections), languages, arguments.export)
    elif arguments.forget:
        for correction in corrections.remove(arguments.forget):
            _show(correction)
        log.info(f"took back {len(set(arguments.forget)):,} correction(s)")
    else:
        pairs = _pairs(arguments, languages)
        stored = corrections.add(pairs, _show)
        for each in stored:
            # A form of a plural may leave its count out, as in "one file".
            if not each.plural and (lost := lost_placeholders(*each)):
                log.warning(
                    f"correction {each.number} lacks {', '.join(lost)}; --forget takes it back"
                )
        if arguments.reviewed:
            _strike_drafts(arguments)
        new = len(stored)
        log.info(f"learned {new:,} pair(s); skipped {len(pairs) - new:,} that the model has")
    return 0


def _strike_drafts(arguments: argparse.Namespace) -> None:
    """Take the files out of their reports, so that later commands take them for reviewed too."""
    from cascade.corpora.corpus import translations_among
    from cascade.formats.drafts import drafts_in, record_drafts

    for file in translations_among(options.corpus_files(arguments), arguments.columns):
        if drafts_in(file):
            record_drafts(file, lambda rows: [r for r in rows if r.is_untranslated])


def _show(correction: "Correction") -> None:
    sides = (" ".join(side.split()) for side in correction)
    # If the reader has gone, as `head` does, the rest must be learned all the same.
    with suppress(BrokenPipeError):
        print(correction.number, correction.time, *sides, sep="\t", flush=True)


def _export(corrections: Sequence["Correction"], languages: "Languages", path: str) -> None:
    from cascade.corpora.corpus_writing import CORPORA, corpus_bytes
    from cascade.formats.detection.writing import check_name, writing
    from cascade.model.correction import latest_corrections

    check_name(path, "corrections", CORPORA)
    data = corpus_bytes(latest_corrections(corrections), languages, path)
    with writing(path) as file:
        file.write(data)


def _pairs(arguments: argparse.Namespace, languages: "Languages") -> Sequence["Pair"]:
    from cascade.align.bitext import usable_pairs

    given = [each for each in (arguments.source, arguments.target) if each is not None]
    is_pair = len(given) == 2 and not arguments.more
    if arguments.text and not is_pair:
        raise InputError("--text needs one source and one target; put each in quotes")
    missing = list(filterfalse(os.path.exists, given))
    are_sentences = len(missing) == 2 and not any(map(_FILE_NAME.fullmatch, given))
    if is_pair and (arguments.text or are_sentences):
        return [(given[0], given[1])]
    if is_pair and (missing := [each for each in missing if each != "-"]):
        raise InputError("no such file; if these are the sentences, add --text", Place(missing[0]))
    return usable_pairs(_in_languages(arguments, languages), "corrected")


def _in_languages(arguments: argparse.Namespace, languages: "Languages") -> Sequence["Pair"]:
    """The model's languages choose among a file's. Other languages would spoil the model."""
    from cascade.formats.pairs import is_same_language, languages_of, turned

    try:
        pairs = options.read_pairs(arguments, verbatim=True)
    except InputError as error:
        if "--columns" not in error.cause or arguments.columns or not all(languages[:2]):
            raise
        arguments.columns = languages[:2]
        pairs = options.read_pairs(arguments, verbatim=True)
    theirs = languages_of(pairs)[:2]
    if all(map(is_same_language, theirs, languages)):
        return pairs
    if all(theirs) and all(map(is_same_language, theirs[::-1], languages)):
        return list(map(turned, pairs))
    there, here = (" to ".join(code or "?" for code in each[:2]) for each in (theirs, languages))
    raise InputError(f"this translates {there}, but the model {here}", Place(arguments.source))
