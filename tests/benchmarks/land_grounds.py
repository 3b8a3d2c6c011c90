"""Score the untuned stack of unlike land lines, by each stack method: python -m benchmarks.land_grounds"""

import tempfile
from dataclasses import replace
from pathlib import Path

from seisdeck.engine import open_survey
from support import new_survey
from support.land import GROUNDS, model_score, write_land

METHODS = ("iterative", "mean", "coherence")


def main():
    noisy = replace(GROUNDS["ordinary"], noise=0.9, roll=25.0, roll_frequency=16.0, seed=4)
    for name, ground in {**GROUNDS, "noisy": noisy}.items():
        model = replace(ground, dead=(30,), reversed=(36,), noisy=(41,))
        with tempfile.TemporaryDirectory() as folder:
            survey = new_survey(Path(folder), "reflection", write_land(Path(folder) / "shots.sgy", model))
            for method in METHODS:
                results = open_survey(survey, {"stack.method": method}).run("stack")
                errors = [one["message"] for one in results.findings if one["level"] == "error"]
                print(f"{name:9} {method:10} {model_score(results, model):.2f}", *errors)


if __name__ == "__main__":
    main()
