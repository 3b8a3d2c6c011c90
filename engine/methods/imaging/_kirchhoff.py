"""The kernel of Kirchhoff migration. Times are in samples from the shot; indices are unsigned, for SIMD."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone

# Output samples between looks at the curve's slope, which changes slowly.
_STRIDE = 16
# Input traces worked on together: few enough to stay in the processor's cache.
_TILE = 10


@standalone
def add_curves(
    bank: Array,
    bands: Array,
    inputs: Array,
    widths: Array,
    outputs: Array,
    slowness: Array,
    alike: Array,
    limits: Array,
    image: Array,
    live: Array,
    whole: Array,
    weights: Array,
) -> None:
    """Add each input trace's weighted samples along the diffraction curves of each output trace.

    `bands` are rows of: start in `bank`, samples per input sample, and steepest slope per unit length.
    `slowness` is 2/V in samples per unit length. `limits` are the first sample's time, the cosines at which
    the dip taper ends and starts, and the aperture. With an empty `live`, `image` has a row for each
    output. Otherwise there is one output, and `image` and `live` have a row for each input.
    `alike` flags outputs with the slowness of the one before. `whole` is a row of scratch, and `weights` two.
    """
    count, apart = slowness.shape[1], live.shape[0] > 0
    origin, least, aperture = np.float32(limits[0]), np.float32(limits[1]), limits[3]
    ramp, last = np.float32(1 / (limits[2] - limits[1])), np.float32(limits[0] + count - 1)
    nothing, one = np.float32(0), np.float32(1)
    early, late = weights[0], weights[1]
    # Pairs are taken along diagonals, a few at a time. A curve that they share is worked out once.
    for tile in range(0, len(inputs), _TILE):
        size = min(_TILE, len(inputs) - tile)
        known, low, high = np.float32(-1), 0, 0
        for turn in range((len(outputs) + size - 1) * size):
            member = turn % size
            source, target = tile + member, turn // size + member - size + 1
            if target < 0 or target >= len(outputs):
                known = np.float32(-1)
                continue
            distance = np.float32(abs(inputs[source] - outputs[target]))
            if distance >= aperture:
                known = np.float32(-1)
                continue
            edge = min(1.0, 5 * (1 - distance / aperture))
            scale = np.float32(widths[source] * edge * edge * (3 - 2 * edge) / np.sqrt(2 * np.pi))
            trace, slow, row = bank[source], slowness[target], source if apart else target
            first, band = max(0, int(np.floor(-origin)) + 1), 0
            if member and alike[target] and distance == known:
                first = count
            else:
                known, low, high = distance, count, 0
            while first < count:
                # A run of samples that one band serves; a stride that is out of reach at both ends stops it.
                end, chosen = first, -1
                while end < count:
                    stop = min(end + _STRIDE, count)
                    top, base = origin + np.float32(end), origin + np.float32(stop - 1)
                    upper = top * top + (distance * slow[np.uint64(end)]) ** 2
                    lower = base * base + (distance * slow[np.uint64(stop - 1)]) ** 2
                    if base * base <= least * least * lower or min(upper, lower) > last * last:
                        if chosen >= 0:
                            break
                        first = end = stop
                        continue
                    slope = distance * slow[np.uint64(end)] ** 2 / np.sqrt(upper)
                    while band < len(bands) - 1 and slope > bands[band, 2]:
                        band += 1
                    while band > 0 and slope <= bands[band - 1, 2]:
                        band -= 1
                    if chosen >= 0 and band != chosen:
                        break
                    chosen, end = band, stop
                if chosen < 0:
                    break
                offset, rate = np.int32(bands[chosen, 0]), np.float32(bands[chosen, 1])
                for skipped in range(high if high else first, first):
                    whole[skipped], early[skipped], late[skipped] = 0, 0, 0
                low, high = min(low, first), end
                begin, length = np.uint64(first), np.uint64(end - first)
                # In several loops, since the processor overlaps short ones better.
                for at in range(length):
                    t0, pace = origin + np.float32(np.int32(begin + at)), slow[begin + at]
                    late[begin + at] = np.sqrt(t0 * t0 + distance * distance * pace * pace)
                for at in range(length):
                    early[begin + at] = one / np.sqrt(late[begin + at])
                for at in range(length):
                    t0, pace = origin + np.float32(np.int32(begin + at)), slow[begin + at]
                    time, root = late[begin + at], early[begin + at]
                    cosine = t0 * root * root
                    taper = min(max((cosine - least) * ramp, nothing), one)
                    weight = pace * root * cosine * taper * taper * (np.float32(3) - taper - taper)
                    weight = weight if time <= last + np.float32(1e-2) else nothing
                    position = max(min(time, last) - origin, nothing) * rate
                    below = np.int32(position)
                    whole[begin + at] = below + offset
                    late[begin + at] = weight * (position - np.float32(below))
                    early[begin + at] = weight - late[begin + at]
                first = end
            total, begin, length = image[row], np.uint64(low), np.uint64(max(high - low, 0))
            for at in range(length):
                here = begin + at
                index = np.uint64(whole[here])
                total[here] += scale * (early[here] * trace[index] + late[here] * trace[index + np.uint64(1)])
            if apart:
                for at in range(length):
                    live[row, begin + at] = early[begin + at] + late[begin + at] > 0
