"""How strongly a vertical blow excites each Rayleigh mode of flat elastic layers.

A mode's eigenfunction at the interfaces is the null vector of the ground's stiffness matrix K(k, ω)
(Kausel and Roësset, 1981). The surface's response to a load has a pole at the mode's wavenumber, whose
residue follows from that vector. Unlike an integral of the eigenfunction over depth, this needs no mesh.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.surface_waves.rayleigh import Ground

# The relative step of the derivatives of K: far above rounding, and far below the spacing of modes.
_STEP = 1e-7


def excitation(ground: Ground, frequencies: Array, velocities: Array) -> tuple[Array, Array]:
    """The amplitude and the group velocity of the mode at each pair of frequency (Hz) and phase velocity.

    At a distance r from a unit force exp(iωt), a mode moves the surface by -i·amplitude·H0⁽²⁾(kr), in
    the direction of the force. Each phase velocity must be a mode's, and below the half-space's Vs.
    """
    omega = 2 * np.pi * frequencies
    wavenumbers = omega / velocities
    stiffness = _stiffness(ground, wavenumbers, omega)
    values, vectors = np.linalg.eigh(stiffness)
    shapes = vectors[np.arange(len(omega)), :, np.abs(values).argmin(axis=1)]

    def slope(nudged: Array) -> Array:
        return np.asarray(np.einsum("ni,nij,nj->n", shapes, nudged - stiffness, shapes) / _STEP)

    by_wavenumber = slope(_stiffness(ground, wavenumbers * (1 + _STEP), omega))
    by_frequency = slope(_stiffness(ground, wavenumbers, omega * (1 + _STEP)))
    return (wavenumbers * shapes[:, 1]) ** 2 / (2 * by_wavenumber), -velocities * by_wavenumber / by_frequency


def _stiffness(ground: Ground, wavenumbers: Array, omega: Array) -> Array:
    """Loads for unit motions, horizontal then vertical, of each interface from the surface down."""
    size, thicknesses = 2 * len(ground.vs), np.diff(ground.tops)
    whole = np.zeros((len(omega), size, size))
    for layer, (vs, vp, density) in enumerate(zip(ground.vs, ground.vp, ground.density, strict=True)):
        k = wavenumbers.astype(complex)
        decays = np.sqrt(k[:, None] ** 2 - (omega[:, None] / np.array([vp, vs])) ** 2)
        shear = 2 * density * vs**2 * k
        motion, stress = _waves(k, -decays, shear, density * omega**2)
        loads = -stress
        if layer < len(thicknesses):
            # Each wave is 1 at the face that it leaves, so that no exponential grows.
            across = np.exp(-decays * thicknesses[layer])[:, None]
            rising, rising_stress = _waves(k, decays, shear, density * omega**2)
            motion = np.block([[motion, rising * across], [motion * across, rising]])
            loads = np.block([[-stress, -rising_stress * across], [stress * across, rising_stress]])
        rows = slice(2 * layer, 2 * layer + motion.shape[1])
        whole[:, rows, rows] += (loads @ np.linalg.inv(motion)).real
    return whole


def _waves(k: Array, rates: Array, shear: Array, inertia: Array) -> tuple[Array, Array]:
    """Motions and stresses, as (pair, component, wave), of P and S potentials that vary as exp(rate·z)."""
    p, s = rates.T
    normal = inertia - shear * k
    motion, stress = np.array([[k, -s], [-p, k]]), np.array([[shear * p, normal], [normal, shear * s]])
    return motion.transpose(2, 0, 1), stress.transpose(2, 0, 1)
