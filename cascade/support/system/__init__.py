"""All that only some systems have, each with a portable way beside it.

Linux takes every way of its own, macOS those of POSIX, and Windows the portable ones. With
`CASCADE_PORTABLE=1`, any system takes the portable ways, so that they can be tested anywhere.

The disk has `files` and `locks`; a process has `streams`, `memory`, a `deadline`, `forks` and
other `processes`; machine code has `processors`, `libc` and `elf`. `needs` says what a system
lacks.
"""

import os
import sys

USES_POSIX = os.name == "posix" and os.environ.get("CASCADE_PORTABLE", "") in ("", "0")
USES_LINUX = USES_POSIX and sys.platform == "linux"
