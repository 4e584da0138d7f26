"""Serve .grm files to an editor, by the Language Server Protocol.

The editor starts this command and talks to it on standard input and output. It shows errors and
failing tests as you type, and offers highlighting, hover, definitions, references, completion,
renaming, formatting and an outline.

example:
  cascade lsp --indir grammars
"""

import argparse
from importlib.util import find_spec

from cascade.support.errors import InputError


def define(parser: argparse.ArgumentParser) -> None:
    about = "where else grammars look for their files (default: the editor's root folder)"
    parser.add_argument("--indir", metavar="FOLDER", help=about)
    parser.add_argument("--stdio", action="store_true", help="the default; some editors pass it")


def run(arguments: argparse.Namespace) -> int:
    if find_spec("pygls") is None:
        raise InputError("the language server needs pygls: pip install 'cascade-mt[lsp]'")
    from cascade.workbench.language_server.server import serve

    return serve(arguments.indir)
