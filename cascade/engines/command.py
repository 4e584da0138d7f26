"""An engine that is a program, which reads lines and writes one line for each, in UTF-8."""

import hashlib
import os
import re
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from subprocess import PIPE, Popen, TimeoutExpired
from tempfile import TemporaryFile
from threading import Thread
from typing import IO

from cascade.engines.base import Engine, EngineError, Query
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError
from cascade.support.parallel.stopping import await_stoppably
from cascade.support.system.processes import IN_OWN_SESSION, end_family, split_command

SECONDS_TO_START = 60.0  # The program may have to load a model before its first line.
SECONDS_PER_LINE = 1.0
# A program that writes more than this is stuck in a loop, and must not fill the memory.
SPARE_BYTES, MOST_GROWTH = 1 << 20, 20
KEPT_COMPLAINT_BYTES = 1 << 14
SHOWN_LETTERS = 200
SECRET_NAME = re.compile("key|token|secret|passw|auth", re.IGNORECASE)
# These read running text, and move words from one line to the next unless a blank line parts them.
PARAGRAPH_READERS = ("apertium",)


class CommandEngine(Engine):
    """Runs the program once for each batch, so it may hold its output until its input ends."""

    def __init__(self, command: str, languages: Languages) -> None:
        try:
            program, *self._arguments = split_command(command)
        except ValueError as error:
            raise InputError(f"the engine's command cannot be read: {str(error).lower()}") from None
        if "\0" in command:
            raise InputError("the engine's command has a null character")
        if "=" in program and not shutil.which(program):
            raise InputError("no shell runs the engine's command; export its variables beforehand")
        if not (found := shutil.which(os.path.expanduser(program))):  # noqa: PTH111
            raise InputError(f"the engine's program `{program}` is not found, or is not executable")
        # Links stay as they are, since a program may act on the name that it is called by.
        self._program, self._folder = str(Path(found).absolute()), Path.cwd()
        # An interpreter's name would not tell its scripts apart.
        scripts = [Path(word).name for word in self._arguments[:1] if _stamp(word)]
        self.name = " ".join([f"command:{Path(found).name}", *scripts])
        # An argument may be a key, so only a digest is kept.
        stamps = [(word, _stamp(word)) for word in (self._program, *self._arguments)]
        inputs = ascii((stamps, str(self._folder), languages[:2]))
        self.identity = f"{self.name} {hashlib.sha256(inputs.encode()).hexdigest()}"

    def drafts(self, queries: Sequence[Query]) -> list[list[str]]:
        """Return the program's line for each query, or no draft where that line is blank."""
        lines = [" ".join(query.text.splitlines()) for query in queries]
        # Many programs drop blank lines, which would shift all the answers after them.
        asked = [line for line in lines if line.strip()]
        step = 2 if Path(self._program).stem in PARAGRAPH_READERS else 1
        spaced = [each for line in asked for each in (line, "")[:step]]
        answers = iter(self._translated(spaced)[::step] if asked else ())
        found = (next(answers).strip() if line.strip() else "" for line in lines)
        return [[draft] if draft else [] for draft in found]

    def _translated(self, lines: list[str]) -> list[str]:
        data = "".join(f"{line}\n" for line in lines).encode(errors="replace")
        output = self._run(data, SECONDS_TO_START + SECONDS_PER_LINE * len(lines))
        try:
            text = output.decode("utf-8-sig")
        except UnicodeDecodeError:
            raise EngineError(f"{self.name} wrote bytes that are not UTF-8") from None
        answers = text.removesuffix("\n").split("\n") if text else []
        if len(answers) != len(lines):
            raise EngineError(
                f"{self.name} wrote the wrong number of lines: {len(answers)} for {len(lines)}"
            )
        return answers

    def _run(self, data: bytes, seconds: float) -> bytes:
        """Return what the program writes for this input, if it ends well and in time."""
        command = [self._program, *self._arguments]
        try:
            # With a file as its input, neither side can block the other on a full pipe.
            with TemporaryFile() as source:
                source.write(data)
                source.seek(0)
                process = Popen(
                    command,
                    bufsize=0,
                    stdin=source,
                    stdout=PIPE,
                    stderr=PIPE,
                    cwd=self._folder,
                    start_new_session=IN_OWN_SESSION,
                )
        except OSError as error:
            raise EngineError(f"{self.name} could not be started: {error.strerror}") from None
        try:
            output, complaint = self._collect(process, seconds, len(data))
        except TimeoutExpired:
            raise EngineError(f"{self.name} did not end within {seconds:g} seconds") from None
        finally:
            if process.returncode is None:
                end_family(process.pid)  # The program may be a script with a pipeline.
                process.wait()
        if status := process.returncode:
            how = f"failed with status {status}" if status > 0 else f"was ended by signal {-status}"
            said = _last_words(complaint, self._arguments)
            raise EngineError(f"{self.name} {how}" + (f": {said}" if said else ""))
        return output

    def _collect(self, process: Popen[bytes], seconds: float, size: int) -> tuple[bytes, bytes]:
        """Return the output and the end of the error output. Raises TimeoutExpired."""
        assert process.stdout and process.stderr
        deadline = time.monotonic() + seconds
        output, complaint = bytearray(), bytearray()
        most = SPARE_BYTES + MOST_GROWTH * size
        # Each pipe has a thread, since Windows cannot wait for two pipes at once.
        readers = [
            Thread(target=_read_start, args=(process.stdout, output, most), daemon=True),
            Thread(target=_read_end, args=(process.stderr, complaint), daemon=True),
        ]
        for reader in readers:
            reader.start()
        for reader in readers:
            await_stoppably(partial(_has_ended, reader, deadline))
            if len(output) > most:
                raise EngineError(f"{self.name} wrote far more than it was given")
            if reader.is_alive():
                raise TimeoutExpired(self.name, seconds)
        process.wait(max(deadline - time.monotonic(), 0))
        return bytes(output), bytes(complaint)


def _has_ended(reader: Thread, deadline: float, seconds: float) -> bool:
    """Wait so many seconds at most, and return whether the reader or its time has ended."""
    reader.join(seconds)
    return not reader.is_alive() or time.monotonic() > deadline


def _read_start(pipe: IO[bytes], kept: bytearray, most: int) -> None:
    with pipe:
        while len(kept) <= most and (chunk := pipe.read(1 << 16)):
            kept += chunk


def _read_end(pipe: IO[bytes], kept: bytearray) -> None:
    with pipe:
        while chunk := pipe.read(1 << 16):
            kept += chunk
            del kept[:-KEPT_COMPLAINT_BYTES]


def _stamp(word: str) -> tuple[int, int] | None:
    """Return the size and time of the file that `word` names, also in the form `--rules=FILE`."""
    for path in Path(word), Path(word.partition("=")[2]):
        with suppress(OSError):
            if path.is_file():
                status = path.stat()
                return status.st_size, status.st_mtime_ns
    return None


def _last_words(complaint: bytes, arguments: list[str]) -> str:
    """Return the last line that names an error, or else the last of all, without URLs or keys."""
    named = [*os.environ.items(), *(word.partition("=")[::2] for word in arguments)]
    named += pairwise(arguments)
    secrets = {value for name, value in named if SECRET_NAME.search(name) and len(value) > 3}
    text = complaint.decode(errors="replace")
    for secret in sorted(secrets, key=len, reverse=True):
        text = text.replace(secret, "***")
    lines = re.sub(r"://\S+", "://***", text).strip().split("\n")
    last = next((line for line in reversed(lines) if "error" in line.lower()), lines[-1])
    return "".join(filter(str.isprintable, last)).strip().rstrip(":")[:SHOWN_LETTERS]
