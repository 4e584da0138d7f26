"""Loads simple object files without LLVM, whose library takes 45 MB of memory.

It handles x86-64 ELF files with only code, constants and absolute 64-bit addresses, as
`target_machine` makes them. The layout is that of the System V ABI.
"""

import ctypes
import mmap
import struct
from typing import NamedTuple

from cascade.support.system import USES_LINUX
from cascade.support.system.libc import c_library

_MAGIC, _KIND = b"\x7fELF\x02\x01", struct.pack("<HH", 1, 62)  # relocatable, for x86-64
_SECTION, _SYMBOL, _RELOCATION = map(struct.Struct, ("<IIQQQQIIQQ", "<IBBHQQ", "<QIIq"))
_BITS, _SYMBOLS, _RELOCATIONS = 1, 2, 4  # kinds of sections
_UNWINDING = 0x70000001  # a kind that only exceptions of C++ need
_WRITTEN, _LOADED = 1, 2  # flags of sections
_UNDEFINED, _ABSOLUTE_64 = 0, 1

_loaded: list[mmap.mmap] = []


class _Section(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    entry_size: int

    def within(self, data: bytes) -> bytes:
        return data[self.offset : self.offset + self.size]


def load(data: bytes, entry: str) -> int | None:
    """Load an object file and return the address of `entry`, or None if it is unsupported."""
    if not USES_LINUX or not data.startswith(_MAGIC) or data[16:20] != _KIND:
        return None
    table, count = struct.unpack_from("<Q12xH", data, 40)
    rows = _SECTION.iter_unpack(data[table : table + count * _SECTION.size])
    sections = list(map(_Section._make, rows))
    wanted = {n: s for n, s in enumerate(sections) if s.flags & _LOADED and s.kind != _UNWINDING}
    if any(section.kind != _BITS or section.flags & _WRITTEN for section in wanted.values()):
        return None
    starts, size = {}, 0
    for number, section in wanted.items():
        starts[number] = size + -size % max(section.alignment, 1)
        size = starts[number] + section.size
    image = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
    base = ctypes.addressof(ctypes.c_char.from_buffer(image))
    for number, section in wanted.items():
        image[starts[number] : starts[number] + section.size] = section.within(data)
    symbols = _symbols(data, sections, {number: base + start for number, start in starts.items()})
    for section in sections:
        if section.kind == _RELOCATIONS and section.info in starts:
            for place, kind, symbol, addend in _RELOCATION.iter_unpack(section.within(data)):
                if kind != _ABSOLUTE_64 or (address := symbols[symbol][1]) is None:
                    return None
                struct.pack_into("<Q", image, starts[section.info] + place, address + addend)
    protection = mmap.PROT_READ | mmap.PROT_EXEC
    if c_library().mprotect(ctypes.c_void_p(base), ctypes.c_size_t(size), protection):
        return None
    _loaded.append(image)
    return dict(symbols)[entry]


def _symbols(
    data: bytes, sections: list[_Section], addresses: dict[int, int]
) -> list[tuple[str, int | None]]:
    """Return each symbol's name and address, taking undefined symbols from the C library."""
    table = next(section for section in sections if section.kind == _SYMBOLS)
    names, found = sections[table.link].within(data), list[tuple[str, int | None]]()
    for start, _, _, section, value, _ in _SYMBOL.iter_unpack(table.within(data)):
        name = names[start : names.index(0, start)].decode()
        if section == _UNDEFINED and name and hasattr(c_library(), name):
            found.append((name, ctypes.cast(c_library()[name], ctypes.c_void_p).value))
        else:
            found.append((name, addresses[section] + value if section in addresses else None))
    return found
