"""Source and receiver positions from SEG-2's location strings, which should hold x, or x, y and z."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.formats.seg2_corrections import remark
from seisdeck.engine.formats.seg2_strings import Strings, has_list, numbers

_KEYS = ("SOURCE_LOCATION", "RECEIVER_LOCATION")
# Our own bounds on a profile of distance and elevation, in metres or feet. Map coordinates are larger,
# degrees span less, and few spreads climb more steeply.
_FARTHEST, _HIGHEST, _SHORTEST, _STEEPEST = 100_000, 15_000, 1.0, 0.5
# Tapes lay geophones out in multiples of a quarter of the unit, and a survey finds them this nearly.
_TAPE_STEP, _TAPE_ERROR = 0.25, 0.01


def locations(
    name: str, traces: Sequence[Strings], geophones: Array
) -> tuple[dict[str, Array], list[Finding]]:
    """Position headers in the file's unit, NaN where unknown, and the signed offset between them."""
    texts = [strings.get(key, "") for key in _KEYS for strings in traces]
    listed = any(map(has_list, texts))
    values = [numbers(text, listed) for text in texts]
    values = [[] if len(one) > 3 and listed else one[:3] for one in values]
    points = np.array([[*one, np.nan, np.nan, np.nan][:3] for one in values])
    wanted, findings = np.tile(geophones, 2), []

    def warn(what: str, rows: Array, advice: str) -> None:
        row = int(np.argmax(rows))
        findings.append(
            remark("warning", name, what, f"{_KEYS[row // len(traces)]} '{texts[row][:40]}'", advice)
        )

    if (unread := wanted & np.isnan(points[:, 0]) & np.array([bool(text) for text in texts])).any():
        warn("locations that cannot be read", unread, "They are left unknown; give positions under [data].")
    pairs = np.array([len(one) == 2 for one in values])
    if points[pairs & wanted, 1].any():
        advice = "The standard allows one value or three; if this is wrong, give positions under [data]."
        on_spread = pairs & wanted & (np.arange(len(texts)) >= len(traces))
        profile = _is_profile(points[on_spread, :2])
        if profile:
            points[pairs] = points[pairs][:, [0, 2, 1]]
        meaning = "x and elevation" if profile else "map x and y"
        warn(f"locations of two values, taken as {meaning}", pairs & wanted, advice)
    commas = np.array(["," in text and len(one) == 1 for text, one in zip(texts, values, strict=True)])
    if (commas & wanted).any() and "." in traces[0].get("SAMPLE_INTERVAL", ""):
        advice = "Other numbers there have points; if it separates two values, give positions under [data]."
        warn("locations with a comma, taken as a decimal mark", commas & wanted, advice)
    source, receiver = np.split(points, 2)
    along, across = (receiver - source).T[:2]
    headers = {
        f"{end}_{axis}": place[:, index]
        for end, place in (("source", source), ("receiver", receiver))
        for index, axis in enumerate("xyz")
    }
    return headers | {"offset": np.copysign(np.hypot(along, np.nan_to_num(across)), along)}, findings


def _is_profile(points: Array) -> bool:
    """Whether geophones' pairs of values are plainly distances and elevations, rather than a map."""
    if len(points) < 2:
        return False
    length, relief = np.ptp(points, axis=0)
    if (np.abs(points) > (_FARTHEST, _HIGHEST)).any() or length < _SHORTEST or relief > _STEEPEST * length:
        return False
    steps = np.diff(points, axis=0)
    return _taped(steps[:, 0]) or not _taped(np.hypot(*steps.T))


def _taped(steps: Array) -> bool:
    return bool(np.median(np.abs(steps - _TAPE_STEP * np.round(steps / _TAPE_STEP))) < _TAPE_ERROR)
