"""The kernel of `moveout`. Times are in samples, counted from the shot.

Indices are unsigned wherever it matters: that spares the test for negative ones, which blocks SIMD.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone

# With fewer traces of one offset than this, interleaving costs more than it saves.
_ABREAST = 5


@standalone
def correct(
    samples: Array,
    live: Array,
    offsets: Array,
    order: Array,
    slowness: Array,
    zero: Array,
    latest: Array,
    taps: Array,
    padded: Array,
    woven_in: Array,
    woven_out: Array,
    indices: Array,
    reached: Array,
    corrected: Array,
    alive: Array,
) -> None:
    """Fill `corrected` and `alive`. An empty `live` means that every sample is.

    The rest is scratch: `padded` for a trace and 8 zeros, `woven_in` and `woven_out` for eight interleaved,
    `indices` for two rows of integers, and `reached` for one of flags. `order` puts traces of one offset
    together. They share those rows, and go eight abreast, which spares a sum across the vector.
    """
    traces, count = samples.shape
    whole, row, turn = indices[0], indices[1], 0
    steps = np.float32(len(taps) // 8 - 1)
    origin, last = zero[0], np.float32(count - 1)
    while turn < traces:
        offset, alike = offsets[order[turn]], 1
        while alike < 8 and turn + alike < traces and offsets[order[turn + alike]] == offset:
            alike += 1
        for at in range(0 if turn and offset == offsets[order[turn - 1]] else count):
            t0, moveout = origin + np.float32(np.int32(at)), offset * slowness[at]
            time = np.sqrt(t0 * t0 + moveout * moveout)
            position = min(time - origin, last)
            reached[at] = (time <= latest[at]) & (time - origin <= last + np.float32(1e-3))
            below = np.int32(max(position, np.float32(0)))
            whole[at] = below
            row[at] = 8 * np.int32(max(position - np.float32(below), np.float32(0)) * steps + np.float32(0.5))
        if alike >= _ABREAST:
            for half in range(0, 8, 4):
                # Spare lanes repeat the last trace.
                lane, final = turn + half, turn + alike - 1
                one, two = samples[order[min(lane, final)]], samples[order[min(lane + 1, final)]]
                three, four = samples[order[min(lane + 2, final)]], samples[order[min(lane + 3, final)]]
                for at in range(count):
                    place = np.uint64(8 * at + 24 + half)
                    woven_in[place], woven_in[place + np.uint64(1)] = one[at], two[at]
                    woven_in[place + np.uint64(2)], woven_in[place + np.uint64(3)] = three[at], four[at]
            for at in range(count):
                # Eight named sums, since only those are kept in one vector register.
                a = b = c = d = e = f = g = h = np.float32(0)
                for tap in range(8 if reached[at] else 0):
                    weight = taps[np.uint64(row[at]) + np.uint64(tap)]
                    lanes = np.uint64(8) * (np.uint64(whole[at]) + np.uint64(tap))
                    a += weight * woven_in[lanes + np.uint64(0)]
                    b += weight * woven_in[lanes + np.uint64(1)]
                    c += weight * woven_in[lanes + np.uint64(2)]
                    d += weight * woven_in[lanes + np.uint64(3)]
                    e += weight * woven_in[lanes + np.uint64(4)]
                    f += weight * woven_in[lanes + np.uint64(5)]
                    g += weight * woven_in[lanes + np.uint64(6)]
                    h += weight * woven_in[lanes + np.uint64(7)]
                for lane, value in enumerate((a, b, c, d, e, f, g, h)):
                    woven_out[np.uint64(8 * at + lane)] = value
        for lane in range(alike):
            trace, gaps = order[turn + lane], 0
            source, target, target_live = samples[trace], corrected[trace], alive[trace]
            if alike >= _ABREAST:
                for at in range(count):
                    target[at] = woven_out[np.uint64(8 * at + lane)]
            else:
                for at in range(count):
                    padded[at + 3] = source[at]
                for at in range(count):
                    total = np.float32(0)
                    if reached[at]:
                        first, start = np.uint64(whole[at]), np.uint64(row[at])
                        for tap in range(8):
                            total += padded[first + np.uint64(tap)] * taps[start + np.uint64(tap)]
                    target[at] = total
            for at in range(count):
                target_live[at] = reached[at]
            for at in range(live.shape[1]):
                gaps += not live[trace, at]
            for at in range(count if gaps else 0):
                if not live[trace, min(whole[at] + (row[at] > 4 * steps), count - 1)]:
                    target[at], target_live[at] = 0, False
        turn += alike
