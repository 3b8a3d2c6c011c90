"""The kernel of `moveout`. Times are in samples, counted from the shot.

Indices are unsigned wherever it matters: that spares the test for negative ones, which blocks SIMD.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._lanes import sum_rows, transpose_tile
from seisdeck.engine.methods._standalone import standalone

# With fewer traces of one offset than this, interleaving costs more than it saves.
_ABREAST = 3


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
    woven: Array,
    sums: Array,
    lanes: Array,
    indices: Array,
    reached: Array,
    corrected: Array,
    alive: Array,
) -> None:
    """Fill `corrected` and `alive`. An empty `live` means that every sample is.

    The rest is scratch: `padded` for a trace and 8 zeros, `woven` for eight such interleaved, `sums` for 64
    values, `lanes` for two rows of eight places, `indices` for two rows of integers, and `reached` for one of
    flags. `order` puts traces of one offset together. They share those rows, and go eight abreast, which
    spares a sum across the vector.
    """
    traces, count = samples.shape
    whole, row, turn = indices[0], indices[1], 0
    apart, together = lanes[0], lanes[1]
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
        abreast = alike >= _ABREAST and count >= 8
        if abreast:
            for lane in range(8):
                # Spare lanes repeat the last trace.
                apart[lane], together[lane] = count * order[turn + min(lane, alike - 1)], 8 * lane
            # The last tile steps back to fit.
            for tile in range(0, count, 8):
                at = min(tile, count - 8)
                transpose_tile(samples, apart, at, woven, together, 8 * (at + 3))
            for tile in range(0, count, 8):
                at = min(tile, count - 8)
                for step in range(8):
                    place = np.uint64(at + step)
                    if reached[place]:
                        sum_rows(taps, row[place], woven, 8 * whole[place], sums, 8 * step)
                    else:
                        for lane in range(8):
                            sums[8 * step + lane] = 0
                transpose_tile(sums, together, 0, corrected, apart, at)
        for lane in range(alike):
            trace, gaps = order[turn + lane], 0
            source, target, target_live = samples[trace], corrected[trace], alive[trace]
            if not abreast:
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
