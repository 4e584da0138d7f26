"""Parses the command line, runs a subcommand and turns faults into exit statuses.

A subcommand is a module with a docstring (summary, then details and an example), `define(parser)`
and `run(arguments)`. It imports the library inside `run`, so that `--help` stays quick.
"""

import argparse
import atexit
import gc
import importlib
import logging
import os
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from cascade.support.disk.atomic import NO_ROOM
from cascade.support.errors import InputError
from cascade.support.memory.limit import memory_limit
from cascade.support.progress import log
from cascade.support.system import needs, streams

COMMANDS = (
    *("translate", "explain", "learn", "serve", "train", "induce", "tune", "score"),
    *("starter", "test", "apply", "compile", "draw", "forms", "lsp"),
    *("suggest", "label", "lexicon", "coverage", "export"),
    *("prepare", "align", "align-sentences", "align-offsets", "lm", "unscramble", "judge"),
)
_WITHOUT_MATRICES = ("translate", "explain", "learn", "test", "apply", "forms")
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"
_SWEEP_AFTER = 300_000  # new objects
_INTERRUPTED = 130


def build_parser(commands: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cascade",
        description="Translate with cascaded finite-state transducers.",
        epilog='example: echo "Wir treffen uns am Montag." | cascade translate',
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in commands:
        module = importlib.import_module(f"cascade.cli.{name.replace('-', '_')}")
        description = module.__doc__ or ""
        subparser = subparsers.add_parser(
            name,
            help=description.partition("\n")[0],
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.define(subparser)
        subparser.add_argument("-q", "--quiet", action="store_true", help="show only warnings")
        subparser.set_defaults(run=module.run, subparser=subparser, command=name)
    return parser


class _ToStandardError(logging.Handler):
    """Looks the stream up for each message, because a progress bar replaces it for a while."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    try:
        return _parse_and_run(argv)
    except KeyboardInterrupt:
        if argv is None:
            _end_at_once()
        return _INTERRUPTED


def _parse_and_run(argv: Sequence[str] | None) -> int:
    # Otherwise Python sweeps all objects for cycles as it ends.
    atexit.register(gc.freeze)
    streams.write_utf8()
    words = list(sys.argv[1:] if argv is None else argv)
    parser = build_parser(words[:1] if words and words[0] in COMMANDS else COMMANDS)
    arguments, _ = parser.parse_known_args(words)
    if arguments.version:
        from importlib.metadata import version

        print("cascade", version("cascade-mt"))
        return 0
    if "run" not in arguments or words[0] not in COMMANDS:
        parser.print_help(sys.stderr)
        return 2
    # Parsed again so that options may stand between the files.
    arguments = arguments.subparser.parse_intermixed_args(words[1:])
    if argv is None:
        _prepare_process(arguments)
    handler, level = _ToStandardError(), log.level
    log.addHandler(handler)
    log.setLevel(logging.WARNING if arguments.quiet else logging.INFO)
    try:
        return _run(arguments)
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _prepare_process(arguments: argparse.Namespace) -> None:
    """Spare a short run the work that only a long one needs."""
    # Sweeping for cycles would be a tenth of a start. What reloads must shed the old, though.
    if arguments.command not in ("serve", "lsp") and not getattr(arguments, "watch", False):
        gc.set_threshold(_SWEEP_AFTER)
    if arguments.command in _WITHOUT_MATRICES:
        _import_numpy_without_threads()


def _interrupt(*_: object) -> None:
    """Ignore any further Ctrl-C for a second, since it would break off the cleaning up."""
    first = time.monotonic()

    def again(*_: object) -> None:
        if time.monotonic() - first > 1:
            os._exit(_INTERRUPTED)

    signal.signal(signal.SIGINT, again)
    raise KeyboardInterrupt


def _end_at_once() -> None:
    """End without waiting for threads. Python would free the memory that they still work on."""
    atexit._run_exitfuncs()
    with suppress(OSError, ValueError):
        sys.stderr.flush()
    os._exit(_INTERRUPTED)


def _import_numpy_without_threads() -> None:
    """OpenBLAS would start one for each core, and have them spin while the rest is imported."""
    if _BLAS_THREADS not in os.environ:
        os.environ[_BLAS_THREADS] = "1"
        try:
            importlib.import_module("numpy")
        finally:
            del os.environ[_BLAS_THREADS]


def _enter_settings(arguments: argparse.Namespace, stack: ExitStack) -> None:
    """Join the cluster and set the memory limit, if the command was given them."""
    if getattr(arguments, "scheduler", None) is not None:
        from cascade.support.parallel.clusters import cluster

        stack.enter_context(cluster(arguments.scheduler))
    if size := getattr(arguments, "memory", None):
        stack.enter_context(memory_limit(size))


def _abandon_output() -> None:
    """Keep Python from flushing it again at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(arguments: argparse.Namespace) -> int:
    try:
        with needs.checked(), ExitStack() as stack:
            _enter_settings(arguments, stack)
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"cascade: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        if streams.is_broken_pipe(error):
            _abandon_output()  # The reader has what it wanted.
            return 0
        where = f"{error.filename}: " if error.filename else ""
        if not where and error.errno in NO_ROOM and sys.stdout.seekable():
            where = "standard output: "
            _abandon_output()
        print(f"cascade: {where}{error.strerror or error}", file=sys.stderr)
        return 2
    except (MemoryError, RuntimeError) as error:
        if isinstance(error, RuntimeError) and "can't start new thread" not in str(error):
            raise
        print("cascade: out of memory; try less text at a time, or -j 1", file=sys.stderr)
        return 2
    return status
