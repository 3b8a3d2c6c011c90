"""Finding the odd trace header that is garbled, and keeping it from harming the others.

A header is judged beside the rest of its file: what many traces say is the file's habit, right or
wrong, and what one says alone is damage if it is also wild. The rules are our own.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.formats.segy_headers import LENGTHS

DEAD_CODE = 2
# A fault in more than this share of a file's traces is the writer's habit, not damage.
_RARE_SHARE = 1 / 8
# Impossible fields that make a header noise. Random bytes give four or five; a careless writer, one or two.
_NOISE_FAULTS = 3
# Ratios by which one channel of a recorder may really be sampled faster or slower than the rest.
_RATE_RATIOS = (0.25, 0.5, 2, 4)
# A lone delay is wild if it lies this share of the record's length beyond all others.
_WILD_DELAY_SHARE = 0.5
_POSITIONS = ("offset", "receiver_x", "receiver_y", "receiver_z")


def find_garbled(index: dict[str, Array], lengths: Array) -> tuple[Array, Array]:
    """Which traces have a garbled header, and in which of those even the positions cannot be trusted.

    Besides the named headers, `index` has each trace's `interval` (microseconds) and `start`
    (seconds), and the flags `miscounted`, `blank` and `bad_scalar`, and a count of impossible `faults`.
    """
    if len(lengths) < 2:
        return np.zeros(len(lengths), bool), np.zeros(len(lengths), bool)
    faults = index["faults"] + index["miscounted"]
    noise = (faults >= faults.min() + _NOISE_FAULTS) | _rare(index["blank"]) | _rare(index["bad_scalar"] != 0)
    if noise.all():
        noise[:] = False
    garbled = noise | _rare(index["miscounted"] & ~noise)
    intervals, starts = index["interval"], index["start"]
    if (lone := _lone(intervals, ~garbled)).any():
        others = ~garbled & ~lone
        usual = np.median(intervals[others])
        real = np.isin(intervals / (usual or 1), (0, *_RATE_RATIOS)) | ~np.isin(lengths, lengths[others])
        garbled |= lone & ~real
    if (lone := _lone(starts, ~garbled)).any():
        others = ~garbled & ~lone
        margin = _WILD_DELAY_SHARE * np.median(lengths * (intervals & 0xFFFF)) / 1e6
        garbled |= lone & (
            (starts < starts[others].min() - margin) | (starts > starts[others].max() + margin)
        )
    return garbled, noise


def mend(index: dict[str, Array], garbled: Array, noise: Array) -> dict[int, int]:
    """Mark garbled traces dead, and give them a sound neighbour's timing. Returns that neighbour for each.

    A header that is noise takes all its values from the neighbour, with the receiver moved on by the
    neighbour's spacing. The trace so keeps its place in the spread, and no later channel shifts.
    """
    if not garbled.any():
        return {}
    index.update({name: values.copy() for name, values in index.items() if not values.flags.writeable})
    sound, rows = np.flatnonzero(~garbled), np.flatnonzero(garbled)
    keys = np.stack([index[name][sound] for name in ("record", "source_x")])
    runs = np.cumsum(np.r_[0, (np.diff(keys) != 0).any(axis=0)])
    sizes = np.bincount(runs)[runs]
    following = np.searchsorted(sound, rows)
    before, after = np.maximum(following - 1, 0), np.minimum(following, len(sound) - 1)
    # Between two records, the trace belongs to the one that is short of a trace.
    near = np.where(sizes[after] < sizes[before], after, before)
    far = np.clip(near + np.sign(sound[near] - rows), 0, len(sound) - 1)
    far = np.where(runs[far] == runs[near], far, np.clip(2 * near - far, 0, len(sound) - 1))
    far = np.where((far == near) & (runs[after] == runs[near]), after, far)
    donors, others, lost = sound[near], sound[far], noise[rows]
    steps = np.where((others != donors) & (runs[far] == runs[near]), rows - donors, 0) / np.where(
        others != donors, donors - others, 1
    )
    for name, values in index.items():
        taken = values[donors]
        if name in _POSITIONS:
            taken = taken + steps * (taken - values[others])
        own = name in (*LENGTHS, "record", "source_point", "cdp")
        values[rows] = np.where(lost | (not own), taken, values[rows])
    index["trace_code"][rows] = DEAD_CODE
    return dict(zip(rows.tolist(), donors.tolist(), strict=True))


def _rare(flags: Array) -> Array:
    few = len(flags) >= 3 and flags.sum() <= max(1, _RARE_SHARE * len(flags))
    return flags & few


def _lone(values: Array, among: Array) -> Array:
    """The few values that no other trace shares."""
    if (values[among] == values[among][:1]).all():
        return np.zeros(len(values), bool)
    kinds, counts = np.unique(values[among], return_counts=True)
    return _rare(among & np.isin(values, kinds[counts == 1])) & (counts.max() > 1)
