"""Making a kernel's object file callable. LLVM can too, but takes longer to start than NMO of 100 gathers.

The layout is ELF-64's (System V ABI, chapters 4 and 5, and its x86-64 supplement). This is no general
linker: it takes code and constants that refer to each other and to the C library by whole addresses, as
LLVM's large code model writes them, and refuses anything else.
"""

import ctypes
import mmap
import struct
from typing import NamedTuple

_START = b"\x7fELF\x02\x01"  # 64-bit, little-endian
_RELOCATABLE, _X86_64 = 1, 62
_CONTENT, _SYMBOLS, _RELOCATIONS = 1, 2, 4  # kinds of section
_WRITTEN, _LOADED = 1, 2  # flags of a section
_WHOLE_ADDRESS = 1  # R_X86_64_64


class _Section(NamedTuple):
    kind: int
    flags: int
    start: int
    size: int
    link: int
    target: int
    alignment: int


def load_function(code: bytes, name: str) -> tuple[int, mmap.mmap]:
    """The address of a function, and the memory that must be kept while it is used.

    Raises RuntimeError if the file needs more than this can do, and OSError if the system forbids it.
    """
    kind, machine, table, count = struct.unpack_from("<16xHH20xQ12xH", code)
    if not code.startswith(_START) or (kind, machine) != (_RELOCATABLE, _X86_64):
        raise RuntimeError("not an x86-64 object file")
    sections = [_Section(*struct.unpack_from("<4xIQ8xQQIIQ", code, table + 64 * at)) for at in range(count)]
    if any(section.flags & _WRITTEN and section.size for section in sections):
        raise RuntimeError("the code has variables of its own")
    # LLVM aligns sections within the file as they must be in memory, so it is used as it lies.
    if any(section.flags & _LOADED and section.start % max(1, section.alignment) for section in sections):
        raise RuntimeError("a section is not aligned")
    memory = mmap.mmap(-1, len(code), mmap.MAP_PRIVATE)
    memory[:] = code
    base, library = ctypes.addressof(ctypes.c_char.from_buffer(memory)), ctypes.CDLL(None, use_errno=True)
    symbols = _symbols(code, sections, base, library)
    for section in sections:
        # Tables for unwinding are left as they are, since nothing in a kernel raises.
        if section.kind == _RELOCATIONS and (target := sections[section.target]).kind == _CONTENT:
            for place, how, symbol, added in struct.iter_unpack("<QIIq", _content(code, section)):
                if how != _WHOLE_ADDRESS or not symbols[symbol][1]:
                    raise RuntimeError(f"cannot link '{symbols[symbol][0]}' by relocation {how}")
                struct.pack_into("<Q", memory, target.start + place, symbols[symbol][1] + added)
    if library.mprotect(ctypes.c_void_p(base), ctypes.c_size_t(len(code)), mmap.PROT_READ | mmap.PROT_EXEC):
        raise OSError(ctypes.get_errno(), "the code may not be run")
    return dict(symbols)[name], memory


def _symbols(code: bytes, sections: list[_Section], base: int, library: ctypes.CDLL) -> list[tuple[str, int]]:
    """Each symbol's name and address, which is 0 if it has none."""
    (table,) = (section for section in sections if section.kind == _SYMBOLS)
    names, symbols = _content(code, sections[table.link]), []
    for name_at, home, value in struct.iter_unpack("<I2xHQ8x", _content(code, table)):
        name, address = names[name_at : names.index(0, name_at)].decode(), 0
        if home == 0 and name and hasattr(library, name):
            address = ctypes.cast(library[name], ctypes.c_void_p).value or 0
        elif 0 < home < len(sections) and sections[home].flags & _LOADED:
            address = base + sections[home].start + value
        symbols.append((name, address))
    return symbols


def _content(code: bytes, section: _Section) -> bytes:
    return code[section.start : section.start + section.size]
