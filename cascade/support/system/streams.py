"""Makes the standard streams and sockets behave alike on every system."""

import errno
import io
import os
import select
import sys
import time
from typing import TYPE_CHECKING, BinaryIO

from cascade.support.system import USES_POSIX

if TYPE_CHECKING:
    import socket


def write_utf8() -> None:
    """Write UTF-8 and line feeds, where Windows would write its code page and CRLF to a file."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=stream.errors, newline="\n")


def is_broken_pipe(error: OSError) -> bool:
    """Return whether a reader has gone away. Windows reports that as an invalid argument."""
    is_bare = error.filename is None and getattr(error, "winerror", None) is None
    is_invalid = not USES_POSIX and error.errno == errno.EINVAL and is_bare
    return isinstance(error, BrokenPipeError) or is_invalid


def input_arrives(seconds: float) -> bool:
    """Return whether standard input has more to read, or ends, within this time."""
    try:
        if USES_POSIX:
            return bool(select.select([sys.stdin], [], [], seconds)[0])
        if sys.stdin.isatty():
            return False
        deadline = time.monotonic() + seconds
        while _is_empty_pipe(sys.stdin.fileno()):
            if time.monotonic() > deadline:
                return False
            time.sleep(seconds / 20)
    except (
        OSError,
        ValueError,
    ):  # A file or a stream in memory keeps nobody waiting.
        pass
    return True


def _is_empty_pipe(descriptor: int) -> bool:
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        return not _winapi.PeekNamedPipe(msvcrt.get_osfhandle(descriptor))[0]
    return not select.select([descriptor], [], [], 0)[0]


def take_for_protocol() -> tuple[BinaryIO, BinaryIO]:
    """Return standard input and output, which nothing else in this process can then reach.

    So no stray print breaks the protocol. And on Windows, a library that looks at standard input
    as it loads would hang while another thread waits for that input.
    """
    taken = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return taken


def allow_restart(listener: "socket.socket") -> None:
    """Let a server take a port that was just given up. On Windows it could take one in use."""
    import socket

    if sys.platform != "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
