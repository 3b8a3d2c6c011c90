"""Seeded grounds with their dispersion curves, which come from disba's own interface and not from ours."""

import numpy as np

SORTS = ("layers", "gradient", "crust", "rock", "short")


def exact_curve(tops, vs, vp, density, frequencies, mode=0):
    """Phase velocities at rising frequencies, in metres per second; NaN below the cut-off."""
    from disba import PhaseDispersion

    layers = np.diff(tops, append=tops[-1] + 1), vp, vs, density
    solver = PhaseDispersion(*(np.asarray(values, float) / 1000 for values in layers), dc=0.0003)
    found = solver(1 / frequencies[::-1], mode).velocity * 1000
    return np.append(found, np.full(len(frequencies) - len(found), np.nan))[::-1]


def average_to(depth, tops, vs):
    return depth / np.sum(np.diff(np.minimum(tops, depth), append=depth) / vs)


def with_errors(frequencies, velocities, share, random):
    """Velocities with errors of this share, which wander slowly along the curve, and those errors."""
    along = np.log(velocities / frequencies)
    waves = np.cos(np.outer(along, random.normal(0, 2.5, 30)) + random.uniform(0, 2 * np.pi, 30))
    noise = 0.95 * waves.sum(axis=1) / 15**0.5 + 0.3 * random.standard_normal(len(along))
    return velocities * (1 + share * noise), share * velocities


def random_ground(sort, random, layers=36):
    """Tops, Vs, Vp and density, in thin layers. Two grounds in three have a water table."""
    tops = np.append(0, np.geomspace(0.4, 60, layers))
    top = random.uniform(90, 280)
    if sort == "gradient" or (sort == "short" and random.random() < 0.5):
        vs = top * (1 + tops / random.uniform(1, 4)) ** random.uniform(0.15, 0.45)
    elif sort == "rock":
        vs = np.where(tops < random.uniform(3, 16), top * (1 + tops) ** 0.1, random.uniform(700, 1500))
    else:
        bases = np.cumsum(random.uniform([1, 2, 4], [4, 9, 16]))
        vs = (top * np.cumprod([1, *random.uniform(1.05, 1.8, 3)]))[np.searchsorted(bases, tops)]
        if sort == "crust":
            vs[tops < bases[0]] = vs[tops >= bases[0]][0] * random.uniform(1.15, 1.5)
            vs[tops > bases[2]] = 1.2 * vs.max()
    wet = tops > (random.uniform(0.5, 12) if random.random() < 2 / 3 else np.inf)
    vp = np.maximum(vs * random.uniform(1.6, 2.6), 1550 * wet)
    return tops, vs, vp, 1700 + 200 * wet + 400 * (vs > 650)


def random_sounding(seed):
    """A sort of ground, its tops and Vs, and a measured curve: frequencies, velocities and errors."""
    random, sort = np.random.default_rng(seed), SORTS[seed % len(SORTS)]
    ground = random_ground(sort, random)
    frequencies = np.arange(3, 80, 0.5)
    velocities = exact_curve(*ground, frequencies)
    longest = random.uniform(14, 28) if sort == "short" else random.uniform(40, 90)
    rows = (velocities / frequencies <= longest) & (velocities / frequencies >= random.uniform(2, 4))
    # The near field makes the longest waves read slow.
    velocities *= 1 - random.uniform(0, 0.08) * (velocities / frequencies / longest) ** 2
    measured = with_errors(frequencies[rows], velocities[rows], random.uniform(0.005, 0.02), random)
    return sort, ground[:2], (frequencies[rows], *measured)
