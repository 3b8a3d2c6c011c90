"""P velocities from a refraction survey of the same line."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.table_reader import read_table

_TOPS = ("median_depth", "median depth to top", "top", "depth to top")


@dataclass(frozen=True)
class RefractionLayers:
    """In survey units. Each of `bases` is an interface's positions along the line, and its depths there."""

    velocities: Array
    bases: list[tuple[Array, Array]]
    findings: list[Finding]

    def bases_at(self, x: float) -> Array:
        return np.maximum.accumulate(np.array([max(0.0, np.interp(x, *base)) for base in self.bases]))


def refraction_layers(name: str, context: Context) -> RefractionLayers:
    """From a survey file, which is run, or from its table `layers` as CSV."""
    return (_from_survey if name.lower().endswith(".toml") else _from_table)(name, context)


def _from_survey(name: str, context: Context) -> RefractionLayers:
    path = context.input_file(name)
    units, result = context.other_survey(path, "refraction", "layers", context.inputs)
    tables = {key: (table() if callable(table) else table).records() for key, table in result.tables.items()}
    scale, bases = context.units.scale_from(units.name), []
    velocities = np.array([row["velocity"] for row in tables.get("layers", [])], float) * scale
    for interface in range(1, len(velocities)):
        points = sorted((row["x"], row["depth"]) for row in tables["depths"] if row["interface"] == interface)
        x, depths = np.array(points, float).reshape(-1, 2).T * scale
        bases.append((x, depths))
    if not (len(velocities) and np.isfinite(velocities).all() and all(len(x) for x, _ in bases)):
        cause = "this survey gives no layers with velocities and depths"
        raise SeisdeckError(cause, "Open it and see its findings, or give profile.vp.", file=path)
    findings = []
    if doubt := result.answer and result.answer().doubt:
        advice = f"{doubt}. Put that right, or remove profile.refraction."
        findings.append(Finding("warning", f"Vp is from {name}, whose layers are in doubt", advice))
    return RefractionLayers(velocities, bases, findings)


def _from_table(name: str, context: Context) -> RefractionLayers:
    units: Units = context.units
    sheet = read_table(context.input_file(name), ("layer", "velocity", *_TOPS))
    speed, top = sheet.require("velocity", "vp"), sheet.require(*_TOPS)
    velocities, tops = sheet.velocities(speed, units), sheet.lengths(top, units)
    for row in where(np.array([not units.is_possible(velocity) for velocity in velocities])):
        cause = f"no ground has a velocity of {velocities[row]:g} {units.speed}"
        raise sheet.fault(row, speed, cause, "Correct it, or name its unit in the heading: velocity (km/s).")
    order = np.argsort(tops, kind="stable")
    for row in order[1:][np.diff(tops[order]) == 0]:
        raise sheet.fault(row, top, "two layers have this top", "List each layer once.")
    if tops[order[0]] != 0:
        raise sheet.fault(order[0], top, "the first layer's top is not 0", "Give depths to the layers' tops.")
    bases = [(np.zeros(1), np.array([depth])) for depth in tops[order[1:]]]
    return RefractionLayers(velocities[order], bases, sheet.findings)
