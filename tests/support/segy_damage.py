"""Small SEG-Y and SU files packed by hand from the standard, and seeded damage to them."""

import struct
import tracemalloc
from dataclasses import dataclass

import numpy as np

from seisdeck.engine import SeisdeckError
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.line_reader import read_line

FORMS = ("segy", "little", "int16", "revision2", "varying", "su", "big-su", "varying-su")
# No file here passes 20 kB. A changed delay may stretch the time axis, but not to gigabytes.
_MOST_BYTES = 50_000_000


@dataclass
class Made:
    name: str
    content: bytes
    traces: list
    bounds: list
    """Where each trace begins, and then where the last ends."""


def make(form, seed=0, count=8, length=50, interval=500):
    """One shot, with receivers every 2 m."""
    random, order = np.random.default_rng(seed), "<" if form in ("little", "su", "varying-su") else ">"
    code, kind = (3, "i2") if form == "int16" else (5, "f4")
    content = bytearray()
    if not form.endswith("su"):
        content = bytearray("C 1 TEST".ljust(3200).encode("cp037") + bytes(400))
        struct.pack_into(order + "H2xH2xh", content, 3216, interval, length % 65536, code)
        content[3500] = 2 if form == "revision2" else 1
        struct.pack_into(order + "I", content, 3506, form == "revision2")
    traces, bounds = [], [len(content)]
    for row in range(count):
        own = length + 20 * (form.startswith("varying") and row >= count // 2)
        header = bytearray(240)
        struct.pack_into(order + "4i", header, 0, row + 1, row + 1, 7, row + 1)
        struct.pack_into(order + "h6xi", header, 28, 1, 2 * row + 2)
        struct.pack_into(order + "2h4ih", header, 68, 1, -10, -20, 0, 20 * row, 0, 1)
        struct.pack_into(order + "HH", header, 114, own % 65536, interval)
        if form == "revision2":
            header += bytes(136) + struct.pack(order + "I", own) + bytes(92) + b"SEG00001"
        traces.append(random.normal(0, 900, own).astype(order + kind))
        content += header + traces[-1].tobytes()
        bounds.append(len(content))
    return Made("a.su" if form.endswith("su") else "a.sgy", bytes(content), traces, bounds)


def read(folder, name, content):
    """The line, its samples, and its warnings. Each file has a new name, so no index is reused."""
    path = folder / f"{len(list(folder.iterdir()))}{name}"
    path.write_bytes(content)
    line, findings = read_line([path], Units())
    samples = np.concatenate([line[number].samples for number in range(len(line))])
    return line, samples, [finding.message for finding in findings if finding.level == "warning"]


def intact(made, samples):
    """The traces of `made` that are among `samples`, unchanged."""
    return [
        row
        for row, trace in enumerate(made.traces)
        if any(np.array_equal(found[: len(trace)], trace) for found in samples)
    ]


def check_cut(folder, made, random):
    keep = int(random.integers(1, len(made.content)))
    whole = sum(bound <= keep for bound in made.bounds[1:])
    try:
        _, samples, warnings = read(folder, made.name, made.content[:keep])
    except SeisdeckError as error:
        assert whole == 0 and error.file and error.fix, (keep, error)
    else:
        assert intact(made, samples) == list(range(whole)) and len(samples) == whole, keep
        begun = made.content[made.bounds[whole] : keep].strip(b"\0\4\n\r")
        assert not begun or any("cut short" in warning for warning in warnings), (keep, warnings)


def check_padding(folder, made, random):
    padding = bytes([random.choice([0, 0x1A, 0x20, 0x40, 0xFF])]) * int(random.integers(1, 1500))
    _, samples, _ = read(folder, made.name, made.content + padding)
    assert len(samples) == len(intact(made, samples)) == len(made.traces), (padding[:1], len(padding))


def check_lost_or_added_bytes(folder, made, random):
    row, count = int(random.integers(2, len(made.traces) - 2)), int(random.integers(1, 40))
    at = made.bounds[row + 1] - 40
    middle = random.bytes(2 * count * int(random.integers(2)))
    content = made.content[:at] + middle + made.content[at + count :]
    _, samples, warnings = read(folder, made.name, content)
    assert len(intact(made, samples)) >= max(len(made.traces) - 2, len(samples) - 1), (row, count, warnings)
    assert any("damaged bytes" in warning for warning in warnings), (row, count, warnings)


def check_garbled_header(folder, made, random):
    row = int(random.integers(len(made.traces)))
    content = bytearray(made.content)
    content[made.bounds[row] : made.bounds[row] + 240] = random.bytes(240)
    line, samples, warnings = read(folder, made.name, content)
    sound, _, expected = read(folder, made.name, made.content)
    assert (line.dt, line.start, samples.shape[1]) == (sound.dt, 0, max(map(len, made.traces))), row
    assert set(range(len(made.traces))) - set(intact(made, samples)) == {row}, row
    assert len(warnings) == len(expected) + 1, (row, warnings)


def check_changed_byte(folder, made, random):
    row, content = int(random.integers(len(made.traces))), bytearray(made.content)
    places = [made.bounds[row] + random.integers(240), made.bounds[row] + random.integers(108, 118)]
    in_file_header = made.bounds[0] and random.random() < 0.4
    if in_file_header:
        places = [random.integers(3212, 3226), random.integers(3260, 3300), random.integers(3500, 3532)]
    at = int(random.choice(places))
    content[at] = (content[at] + int(random.integers(1, 256))) % 256
    tracemalloc.start()
    try:
        line, samples, warnings = read(folder, made.name, content)
    except SeisdeckError as error:
        assert in_file_header and error.file and error.fix, (at - made.bounds[row], row, content[at], error)
    else:
        where = (at if in_file_header else at - made.bounds[row], row, content[at], warnings)
        kept = intact(made, samples)
        if in_file_header:
            # Nothing but their values can tell one format of samples from another of the same size.
            assert warnings or at == 3225 or len(kept) == len(made.traces), where
        else:
            assert len(kept) >= len(made.traces) - 1 and line.start == 0, where
            assert warnings or len(kept) == len(made.traces) or at - made.bounds[row] == 29, where
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < _MOST_BYTES, (at, content[at])


CHECKS = (check_cut, check_padding, check_lost_or_added_bytes, check_garbled_header, check_changed_byte)
