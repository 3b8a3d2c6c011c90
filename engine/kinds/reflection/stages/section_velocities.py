"""The velocities that `migrate` and `depth` work with."""

import numpy as np

from seisdeck.engine.core.arrays import group_rows
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Dataset, Lacking, require
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.kinds.reflection.loading.velocity_file import read_velocities
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks


def section_velocities(
    stage: str, velocity: float | None, file: str | None, data: Dataset, context: Context
) -> tuple[VelocityField, list[Finding]]:
    """A constant `velocity`, those in a `file`, or else the earlier stages'. The field has some picks."""
    require(velocity is None or not file, "both file and velocity are given", "Remove one.")
    line, field = data.traces(), data.get(VelocityField)
    if velocity is None and not file:
        fix = f"Set {stage}.velocity, or {stage}.file to a table of t0 and velocity."
        require(field, "there are no velocities", fix)
        assert field
        if field.at(int(line.headers["cdp"][0]), np.zeros(1)) is None:
            raise Lacking("There are no velocity picks, so the section is left as it is", fix)
        return field, []
    findings: list[Finding] = []
    cdps, times, velocities = line.headers["cdp"][:1], np.zeros(1), np.array([velocity])
    if file:
        cdps, times, velocities, findings = read_velocities(context.input_file(file), context.units)
    groups = group_rows(cdps)
    picks = [VelocityPicks.given(times[rows], velocities[rows]) for rows in groups]
    for function in picks:
        findings += checks.given_velocities(function, line, context.units)
    return VelocityField([int(cdps[rows[0]]) for rows in groups], picks.__getitem__), findings
