"""Measures, limits and returns the memory of this process, and maps files side by side."""

import mmap
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from cascade.support.system import USES_LINUX, USES_POSIX

PAGE = mmap.PAGESIZE
# Windows can neither map a file into a given range, nor replace a folder with a mapped file in it.
MAPS_FILES = USES_POSIX
_MAP_FIXED = 0x10  # on Linux, macOS and the BSDs


def used_bytes(at_peak: bool = False) -> int:
    """Return the memory of this process, now or at its peak. Some systems tell only one of them."""
    if USES_LINUX:
        with suppress(OSError):
            text = Path("/proc/self/status").read_bytes()
            if found := re.search(rb"Vm%s:\s*(\d+) kB" % (b"HWM" if at_peak else b"RSS"), text):
                return int(found[1]) << 10
    if USES_POSIX:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak << 10
    import psutil

    used = psutil.Process().memory_info()
    return int(getattr(used, "peak_wset", used.rss) if at_peak else used.rss)


def limit_to_share(share: float, least: int) -> None:
    """Let this process have a share of the machine's memory and leave no core file, on POSIX."""
    if USES_POSIX:
        import resource

        machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        wanted = {resource.RLIMIT_AS: max(least, int(machine * share)), resource.RLIMIT_CORE: 0}
        for kind, limit in wanted.items():
            with suppress(ValueError, OSError):  # The limit is lower already.
                resource.setrlimit(kind, (limit, limit))


def give_back() -> None:
    """Return freed memory to the system. glibc otherwise keeps hundreds of MB between the steps."""
    from cascade.support.system.libc import c_library

    if USES_LINUX and (trim := getattr(c_library(), "malloc_trim", None)):
        trim(0)


def release_pages(mapping: mmap.mmap) -> None:
    """Drop the pages of a mapped file now. Without this, the system drops them when it must."""
    if USES_POSIX:
        mapping.madvise(mmap.MADV_DONTNEED)


class Region(mmap.mmap):
    """An address range onto which files are mapped. It needs `MAPS_FILES`.

    A region that one file fills keeps that `file` open, since another may later take its name.
    """

    file: int | None = None

    @staticmethod
    def of(size: int) -> "Region":
        return Region(-1, size + 1, access=mmap.ACCESS_COPY)

    @property
    def address(self) -> int:
        import ctypes

        return ctypes.addressof(ctypes.c_char.from_buffer(self))

    def cover(self, start: int, size: int, file: int, offset: int) -> None:
        """Map part of a file at `start`, which must lie as far into its page as `offset` does."""
        import ctypes

        from cascade.support.system.libc import c_library

        map_at = c_library()["mmap"]
        map_at.argtypes = ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_int64
        map_at.restype = ctypes.c_void_p
        before = offset % PAGE
        address, length = self.address + start - before, before + size
        modes = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | _MAP_FIXED
        if size and map_at(address, length, *modes, file, offset - before) != address:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
