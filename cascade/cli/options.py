"""Options that several commands share, and what they stand for."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cascade.support.errors import InputError, Place
from cascade.support.memory.limit import bytes_in

if TYPE_CHECKING:
    from cascade.translate.translation import Translation
    from cascade.translate.translator import Translator
    from cascade.workbench.aligned_trees import LabelledPair

Line = tuple[int, str | InputError]  # A line of input, or its fault, after its number from 0.
ABOUT_ENGINE = (
    "another translator, whose drafts are used: hf:NAME, libretranslate:URL, openai:URL#MODEL, "
    "command:PROGRAM or none (extra: engines)"
)


def whole_number(least: int, most: int = 1_000_000) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"expected a whole number from {least} to {most}")
        return int(text)

    return convert


def share(text: str) -> float:
    if not 0 <= float(text) <= 1:
        raise argparse.ArgumentTypeError("expected a number from 0 to 1")
    return float(text)


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of the files that are neither UTF-8 nor UTF-16")


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-j", "--jobs", type=whole_number(1, 1024), metavar="N", help="threads (default: all cores)"
    )


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="of a Dask cluster to work on, such as tcp://host:8786",
    )


def add_memory(parser: argparse.ArgumentParser) -> None:
    def size(text: str) -> int:
        try:
            return bytes_in(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(error.cause) from None

    about = "to stay below, such as 500M; the rest goes to temporary files (default: 2G)"
    parser.add_argument("--memory", type=size, metavar="SIZE", help=about)


def add_tokenized(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tokenized", action="store_true", help="split on white space and change nothing"
    )


def add_keep(parser: argparse.ArgumentParser) -> None:
    about = "a regular expression for placeholders of your own; may be repeated"
    parser.add_argument("--keep", action="append", default=[], metavar="REGEX", help=about)


def add_engine(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--engine", metavar="SPEC", help=ABOUT_ENGINE)


def add_order(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--order",
        type=whole_number(1, 6),
        default=5,
        metavar="N",
        help="of the language model (default: 5)",
    )


def add_levels(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--level",
        dest="levels",
        type=whole_number(1),
        action="append",
        default=[],
        metavar="N",
        help="only this level, counted from 1, lowest first; may be repeated",
    )


def add_nbest(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--nbest",
        type=whole_number(1, 10_000),
        metavar="K",
        help="up to K distinct outputs for each line, as LINE<TAB>SCORE<TAB>TEXT",
    )


def format_nbest(number: int, translations: Sequence["Translation"]) -> str:
    return "\n".join(f"{number}\t{each.score:.4f}\t{each.text}" for each in translations)


def add_indir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--indir", metavar="DIR", help="where else grammars look for their files (default: here)"
    )


def add_grammars(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-g",
        "--grammar",
        dest="grammars",
        metavar="GRAMMAR",
        action="append",
        default=[],
        help="a .grm file, a folder of them or a shipped name; may be repeated",
    )
    parser.add_argument("--reverse", action="store_true", help="use -g from target to source")
    add_indir(parser)


def add_corpus(parser: argparse.ArgumentParser, required: bool = True) -> None:
    parser.add_argument(
        "source",
        metavar="SRC",
        nargs=None if required else "?",
        help="source text, resource file, document or folder; or a table, catalogue or TMX file",
    )
    parser.add_argument("target", metavar="TGT", nargs="?", help="its translation")
    parser.add_argument("more", metavar="FILE", nargs="*", default=[], help="more such files")
    parser.add_argument(
        "--columns",
        nargs=2,
        metavar=("SOURCE", "TARGET"),
        help="the columns or languages to take from a file or folder",
    )
    about = "the drafts in TGT have been read, so take the unchanged ones too"
    parser.add_argument("--reviewed", action="store_true", help=about)
    add_as_lines(parser)
    add_encoding(parser)


def add_as_lines(parser: argparse.ArgumentParser) -> None:
    about = "take the files for lines of text, whatever they look like"
    parser.add_argument("--as-lines", action="store_true", help=about)


def corpus_files(arguments: argparse.Namespace) -> list[str]:
    return [arguments.source, *filter(None, [arguments.target]), *arguments.more]


def read_pairs(
    arguments: argparse.Namespace, files: Sequence[str] = (), verbatim: bool = False
) -> list[tuple[str, str]]:
    """The corpus in `files`, or else the command's own, read as `add_corpus`'s options say."""
    from cascade.corpora.corpus import are_two_sides, read_corpus

    files = files or corpus_files(arguments)
    columns = arguments.columns
    if not (columns or getattr(arguments, "as_lines", False)) and any(
        Path(file).is_dir() or _names_no_pair(file) for file in files
    ):
        columns = getattr(arguments, "languages", None)
    columns = tuple(columns) if columns and not are_two_sides(files, arguments.encoding) else None
    reviewed, as_lines = (getattr(arguments, name, False) for name in ("reviewed", "as_lines"))
    return read_corpus(
        files,
        encoding=arguments.encoding,
        columns=columns,
        verbatim=verbatim,
        reviewed=reviewed,
        as_lines=as_lines,
    )


def _names_no_pair(file: str) -> bool:
    """Return whether the file has one language or many, so that --languages may choose."""
    from cascade.formats.detection.kinds import kind_of_file
    from cascade.formats.table import XCSTRINGS

    return (kind := kind_of_file(file)).is_monolingual or kind == XCSTRINGS


def read_training_pairs(
    arguments: argparse.Namespace, verbatim: bool = False
) -> list[tuple[str, str]]:
    from cascade.align.bitext import check_usable
    from cascade.formats.streams.reading import name_of

    pairs = read_pairs(arguments, verbatim=verbatim)
    check_usable(pairs, "training", Place(name_of(arguments.source)))
    return pairs


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-m", "--model", help="a model's folder")


def add_labelling(parser: argparse.ArgumentParser, required: bool = True) -> None:
    add_corpus(parser, required)
    add_model(parser)
    add_grammars(parser)
    add_tokenized(parser)
    add_jobs(parser)


def labelled_pairs(arguments: argparse.Namespace) -> list["LabelledPair"]:
    from cascade.workbench.aligned_trees import label_pairs

    names = "grammars", "model", "tokenized", "reverse", "indir", "encoding", "jobs"
    return label_pairs(read_pairs(arguments), **{name: getattr(arguments, name) for name in names})


def add_translator(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_grammars(parser)
    parser.add_argument(
        "--suggestions",
        metavar="GRAMMAR",
        action="append",
        default=[],
        help="like -g, but its patterns only compete with what was learned",
    )
    parser.add_argument(
        "--glossary",
        metavar="FILE",
        action="append",
        default=[],
        help="a table of source and target terms that a translation must have; may be repeated",
    )
    parser.add_argument(
        "--no-stored",
        action="store_true",
        help="search even for a source that stands in the training text",
    )
    add_engine(parser)
    about = "the codes that the engine is told (default: the model's)"
    parser.add_argument("--languages", nargs=2, metavar=("SRC", "TGT"), help=about)
    add_keep(parser)
    add_tokenized(parser)
    add_encoding(parser)
    search = parser.add_argument_group("search")
    search.add_argument(
        "--beam",
        type=whole_number(0, 10_000),
        metavar="N",
        help="more is slower and makes fewer search errors; 0 searches everything",
    )
    search.add_argument(
        "--edits",
        type=whole_number(0, 100),
        metavar="N",
        help="the most edits in one pattern match (default: 1); 0 also guesses at no unknown word",
    )
    search.add_argument(
        "--lm", action="append", default=[], metavar="ARPA", help="one more language model"
    )
    search.add_argument(
        "--lm-scale", type=float, metavar="X", help="a factor on the language models' weights"
    )


def open_translator(arguments: argparse.Namespace) -> "Translator":
    from cascade.translate.drafts.opening import names_engine
    from cascade.translate.translator import Translator

    settings = {name: getattr(arguments, name) for name in ("beam", "edits", "lm_scale")}
    model = arguments.model
    if model is None and not (
        arguments.grammars or arguments.suggestions or names_engine(arguments.engine)
    ):
        from cascade.train.example import example_model

        model = example_model()
    return Translator(
        model,
        arguments.grammars,
        suggestions=arguments.suggestions,
        glossary=arguments.glossary,
        engine=arguments.engine,
        languages=arguments.languages and tuple(arguments.languages),
        keep=arguments.keep,
        reverse=arguments.reverse,
        indir=arguments.indir,
        tokenized=arguments.tokenized,
        encoding=arguments.encoding,
        language_models=arguments.lm,
        stored=not arguments.no_stored,
        **{name: value for name, value in settings.items() if value is not None},
    )
