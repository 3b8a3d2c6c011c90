"""How far automatic first breaks lie from known times, on records of random design."""

import numpy as np

from support.shot_records import TRAITS, random_record

SEEDS = range(5000, 5100)

if __name__ == "__main__":
    print(f"{'% of a cycle':28}  median  90th percentile  within 2σ  unpicked")
    for trait in TRAITS:
        misses, errors = np.abs(np.hstack([random_record(trait, seed).misses() for seed in SEEDS]))
        picked = np.isfinite(misses)
        median, most = 100 * np.percentile(misses[picked], [50, 90])
        covered = np.mean(misses[picked] < 2 * errors[picked])
        print(f"{trait:28}{median:8.1f}{most:17.1f}{covered:11.0%}{1 - picked.mean():10.1%}")
