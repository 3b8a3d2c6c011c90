"""Trace files made without seisdeck: SEG-Y by segyio, and SEG-2 from its standard."""

import struct

import numpy as np
import segyio


def write_segy(path, samples, dt=0.001, endian="big", sample_format=5, **words):
    """`words` set trace header bytes: `b37=offsets`."""
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.endian = sample_format, len(samples), endian
    spec.samples = 1000 * dt * np.arange(samples.shape[1])
    with segyio.create(path, spec) as file:
        file.bin.update(hdt=round(dt * 1e6))
        for row, trace in enumerate(samples):
            own = {
                int(byte[1:]): round(np.broadcast_to(values, len(samples))[row])
                for byte, values in words.items()
            }
            file.header[row] = {115: len(trace), 117: round(dt * 1e6), **own}
            file.trace[row] = np.ascontiguousarray(trace, file.dtype)
    return path


def seg2_bytes(samples, order="<", file_strings=(), trace_strings=lambda row: ["SAMPLE_INTERVAL 0.001"]):
    def strings(texts):
        block = (
            b"".join(struct.pack(order + "H", len(text) + 3) + text.encode() + b"\0" for text in texts)
            + b"\0\0"
        )
        return block + bytes(-len(block) % 4)

    blocks = []
    for row, trace in enumerate(samples):
        text = strings(trace_strings(row))
        head = struct.pack(order + "HHIIB", 0x4422, 32 + len(text), 4 * len(trace), len(trace), 4)
        blocks.append(head.ljust(32, b"\0") + text + trace.astype(order + "f4").tobytes())
    text = strings(file_strings)
    pointers = 32 + 4 * len(blocks) + len(text) + np.cumsum([0, *map(len, blocks[:-1])])
    head = struct.pack(order + "HHHHB", 0x3A55, 1, 4 * len(blocks), len(blocks), 1).ljust(32, b"\0")
    return head + pointers.astype(order + "u4").tobytes() + text + b"".join(blocks)
