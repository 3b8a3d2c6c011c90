"""Findings on how well a model explains its picks."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import robust_deviation
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.kinds.refraction.model import Fit
from seisdeck.engine.stages.picking.model import Picks

# A model fails if it misses by twice the picks' errors, unless that is under this share of their times.
_POOR_CHI_SQUARED, _NEGLIGIBLE = 4.0, 0.02
# It fails whatever the errors are if it misses by this share of the longest time.
_POOR_SHARE = 0.06
# A pick is wild if it misses by this many deviations of all the misses, and as many of its own errors.
_WILD = 5.0


_POOR = Place(panel="residuals")


def doubt_among(findings: Sequence[Finding]) -> str:
    """The warning, if any, that a model as a whole does not explain its picks."""
    whole = (_POOR, Place(panel="fit"))
    return next((one.message for one in findings if one.level == "warning" and one.place in whole), "")


def fit_findings(fit: Fit, picks: Picks, advice: str, fix: tuple[str, ...] = ()) -> list[Finding]:
    seen, findings = fit.seen, []
    model = "layered model" if fit.name == "layers" else "tomogram"
    misses = seen.times - fit.times
    wild = np.abs(misses) > _WILD * np.maximum(robust_deviation(misses), seen.errors)
    wild &= np.abs(misses) > 3 * _NEGLIGIBLE * np.median(seen.times)
    few = wild.mean() < 0.05
    rest = ~wild if few else np.ones(len(wild), bool)
    rms, chi_squared = np.sqrt(np.mean(misses[rest] ** 2)), np.mean((misses / seen.errors)[rest] ** 2)
    beyond = chi_squared > _POOR_CHI_SQUARED and rms > _NEGLIGIBLE * np.median(seen.times)
    if beyond or rms > _POOR_SHARE * fit.times.max():
        message = (
            f"The {model} fits the picks poorly: RMS misfit "
            f"{1000 * fit.rms:.1f} ms, for picks good to {1000 * np.median(seen.errors):.1f} ms"
        )
        findings.append(Finding("warning", message, advice, _POOR, fix=fix))
    for row, miss in zip(seen.rows[wild & few], misses[wild & few], strict=True):
        fault = f"far from the {model}"
        findings.append(
            Finding(
                "info" if fit.name == "layers" else "warning",
                f"The pick of {picks.place(row)} is {1000 * miss:+.1f} ms off, {fault}",
                "It counts for little in the model. Check it.",
                picks.place(row),
                f"picks lie {fault}",
            )
        )
    return findings
