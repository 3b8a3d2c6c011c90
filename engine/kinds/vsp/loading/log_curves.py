"""Which curves of a LAS file are the sonic and the density, and in what units. The rules are our own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import counted, listed
from seisdeck.engine.core.units import FASTEST_ROCK, METRES_PER, SLOWEST_GROUND
from seisdeck.engine.formats.las import LogCurve, LogFile

_FOOT = METRES_PER["ft"]
# Each unit's value in SI. A negative one marks a velocity, whose reciprocal is wanted.
_SLOWNESS = {
    "us/f": 1e-6 / _FOOT, "us/m": 1e-6, "ms/m": 1e-3, "ms/f": 1e-3 / _FOOT, "s/m": 1.0, "s/km": 1e-3,
    "m/s": -1.0, "km/s": -1000.0, "f/s": -_FOOT,
}  # fmt: skip
_DENSITY = {"g/cm3": 1000.0, "g/c3": 1000.0, "g/cc": 1000.0, "kg/m3": 1.0, "k/m3": 1.0, "lb/f3": 16.0185}
# Microseconds. Most rock takes less over a foot, and more over a metre.
_FOOT_OR_METRE = 160.0
# Kilograms per cubic metre, from peat to massive ore.
_DENSITIES = (900.0, 6000.0)


@dataclass(frozen=True)
class _Quantity:
    """`mnemonics` are listed best first, and `described` finds others by their description."""

    mnemonics: str
    described: str
    units: Mapping[str, float]
    limits: tuple[float, float]


_SLOWNESSES = (1 / FASTEST_ROCK, 1 / SLOWEST_GROUND)
_QUANTITIES = {
    "P": _Quantity(
        "DTCO DTC DT DTP DT4P DTCOMP DTLN DTLF DTL DT24 AC ACCO SONIC SON VP PVEL VELP VEL",
        "compressional|p.wave",
        _SLOWNESS,
        _SLOWNESSES,
    ),
    "S": _Quantity("DTSM DTS DTSH DT4S DTSHEAR ACS VS SVEL VELS", "shear|s.wave", _SLOWNESS, _SLOWNESSES),
    "density": _Quantity("RHOB RHOZ DEN DENS ZDEN RHO RHOM DENB DENSITY", "bulk dens", _DENSITY, _DENSITIES),
}


def find_curves(log: LogFile, named: Mapping[str, str], path: Path) -> tuple[dict[str, Array], list[Finding]]:
    """`P` and `S` slowness in s/m, and `density` in kg/m³. One that the file lacks is all NaN."""
    for name in named.keys() - _QUANTITIES.keys():
        raise SeisdeckError(f"log_curves has no key '{name}'", f"Use {listed(list(_QUANTITIES))}.")
    found, findings, taken = {}, [], []
    for name, quantity in _QUANTITIES.items():
        curve = _named(log, named[name], path) if name in named else _likeliest(log, quantity)
        found[name] = np.full(len(log.curves[0].values), np.nan)
        if curve:
            found[name], remarks = _in_si(curve, quantity, path)
            findings += remarks
            taken.append(f"{curve.mnemonic} for {name}")
    if not taken:
        cause = (
            f"it has no sonic or density (the curves are: {listed([one.mnemonic for one in log.curves], 12)})"
        )
        raise SeisdeckError(cause, 'Name the curve in data.log_curves, as in {P = "DT"}.', file=path)
    message = f"{path.name}: the curves taken are {', '.join(taken)}"
    return found, [
        Finding("info", message, "Set data.log_curves to use others.", Place(path.name)),
        *findings,
    ]


def unit_key(unit: str) -> str:
    """One spelling for the many of each unit: USEC/FT and µs/ft are us/f."""
    key = re.sub(r"[\s^*()\[\]]", "", unit.lower()).replace("³", "3")
    for spellings, usual in (
        ("µ|μ|micro", "u"),
        ("sec(onds?)?", "s"),
        ("f(ee|oo)?t", "f"),
        ("met(er|re)s?", "m"),
        ("^gm|^gr", "g"),
    ):
        key = re.sub(spellings, usual, key)
    return re.sub("^usp?([fm])$", r"us/\1", key)


def _named(log: LogFile, mnemonic: str, path: Path) -> LogCurve:
    for curve in log.curves:
        if curve.mnemonic == mnemonic.upper():
            return curve
    known = [curve.mnemonic for curve in log.curves]
    raise SeisdeckError(f"there is no curve '{mnemonic}'", suggest(mnemonic.upper(), known), file=path)


def _likeliest(log: LogFile, quantity: _Quantity) -> LogCurve | None:
    filled = [curve for curve in log.curves[1:] if np.isfinite(curve.values).any()]
    for mnemonic in quantity.mnemonics.split():
        # Runs and edits of a curve are named DT_1 or DT_EDIT, but DT_S is another wave.
        pattern = mnemonic + "(_(?!S|FAST).*)?"
        if alike := [curve for curve in filled if re.fullmatch(pattern, curve.mnemonic)]:
            return max(alike, key=lambda curve: int(np.isfinite(curve.values).sum()))
    suited = [curve for curve in filled if unit_key(curve.unit) in quantity.units]
    return next((curve for curve in suited if re.search(quantity.described, curve.description.lower())), None)


def _in_si(curve: LogCurve, quantity: _Quantity, path: Path) -> tuple[Array, list[Finding]]:
    unit, findings, place = unit_key(curve.unit), [], Place(path.name)
    logged = curve.values > 0
    if unit not in quantity.units and logged.any():
        unit = _guessed_unit(curve, quantity)
        stated = f"the unknown unit '{curve.unit}'" if curve.unit else "no unit"
        message = f"{path.name}: {curve.mnemonic} has {stated}, and by its values is taken to be in {unit}"
        findings.append(Finding("warning", message, "Write the unit in the ~Curve section.", place))
    factor = quantity.units.get(unit, 1.0)
    values = curve.values * factor if factor > 0 else divide(np.ones(len(logged)), -factor * curve.values)
    possible = (values >= quantity.limits[0]) & (values <= quantity.limits[1])
    if possible.sum() < logged.sum() / 2:
        cause = f"no ground has most of the values of {curve.mnemonic}, if they are in {unit}"
        raise SeisdeckError(
            cause, "Correct its unit in the ~Curve section, or set data.log_curves.", file=path
        )
    if wild := int(np.sum(np.isfinite(curve.values) & ~possible)):
        message = f"{path.name}: {curve.mnemonic} is impossible at {counted(wild, 'depth')}, taken as gaps"
        findings.append(Finding("info", message, place=place))
    return np.where(possible, values, np.nan), findings


def _guessed_unit(curve: LogCurve, quantity: _Quantity) -> str:
    usual = float(np.median(curve.values[curve.values > 0]))
    if quantity.units is _DENSITY:
        return "kg/m3" if usual > _DENSITIES[0] else "g/cm3"
    if "V" in curve.mnemonic:
        return "m/s" if usual > SLOWEST_GROUND else "km/s"
    # Shear waves take about twice as long.
    return "us/f" if usual < _FOOT_OR_METRE * (1 + (quantity is _QUANTITIES["S"])) else "us/m"
