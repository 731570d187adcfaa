"""Langevin dynamics in OpenMM, on its faster platform, with one replica on each core.

Arguments: pentane|alanine-dipeptide SECONDS
Alanine dipeptide is given a converged bias on φ for nothing, and neither set-up nor equilibration is timed.
"""

import json
import multiprocessing
import os
import sys
import time
from pathlib import Path

import numpy
import openmm

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "scripts/fixtures"))
from openmm_molecule import KELVIN, KT, PHI, TorsionBias, block_average, dihedral  # noqa: E402
from openmm_molecule import positions_of, read_positions, read_system  # noqa: E402

# A molecule this small is slower on several threads than on one.
PLATFORMS = {"Reference": {}, "CPU": {"Threads": "1"}}
FRICTION_PER_PICOSECOND = 2
STEPS_PER_FRAME = 200
# Several times the wait between barrier crossings.
BLOCK_PICOSECONDS = 200


class Pentane:
    """The trans population of its first torsion."""

    picoseconds = 0.004

    def __init__(self):
        self.system = read_system(ROOT / "examples/pentane.top")
        self.positions = [(0.129 * atom, 0.084 * (atom % 2), 0) for atom in range(5)]

    def observe(self, frames):
        return abs(dihedral(frames, 1, 2, 3, 4)) > 2 * numpy.pi / 3, numpy.ones(len(frames))


class AlanineDipeptide:
    """The population of φ > 0, reweighted."""

    picoseconds = 0.004

    def __init__(self):
        stem = ROOT / "src/input/built-in/alanine-dipeptide"
        self.system, self.positions = read_system(f"{stem}.top"), read_positions(f"{stem}.gro")
        # Masses change no average over positions, and equal ones allow the long step without constraints.
        for atom in range(self.system.getNumParticles()):
            self.system.setParticleMass(atom, 12)
        fixture = json.loads((ROOT / "test/fixtures/openmm-averages.json").read_text())
        self.bias = TorsionBias(self.system, PHI, fixture["alanine-dipeptide"]["phiBias"])

    def observe(self, frames):
        phi = dihedral(frames, *PHI)
        return phi > 0, numpy.exp(self.bias.energy(phi) / KT)


MOLECULES = {"pentane": Pentane, "alanine-dipeptide": AlanineDipeptide}


def simulate(name, platform, seed, seconds):
    """The observable's values, their weights, and the seconds that they took."""
    molecule = MOLECULES[name]()
    integrator = openmm.LangevinMiddleIntegrator(KELVIN, FRICTION_PER_PICOSECOND, molecule.picoseconds)
    integrator.setRandomNumberSeed(seed)
    chosen = openmm.Platform.getPlatformByName(platform)
    context = openmm.Context(molecule.system, integrator, chosen, PLATFORMS[platform])
    context.setPositions(molecule.positions)
    context.setVelocitiesToTemperature(KELVIN, seed)
    integrator.step(2000)
    frames, began = [], time.perf_counter()
    while time.perf_counter() - began < seconds:
        integrator.step(STEPS_PER_FRAME)
        frames.append(positions_of(context.getState(getPositions=True)))
    elapsed = time.perf_counter() - began
    return *molecule.observe(numpy.array(frames)), elapsed


def main(name, seconds):
    def frames_per_second(platform):
        values, _, elapsed = simulate(name, platform, 1, 0.2)
        return len(values) / elapsed

    platform = max(PLATFORMS, key=frames_per_second)
    cores = len(os.sched_getaffinity(0))
    with multiprocessing.Pool(cores) as pool:
        replicas = pool.starmap(simulate, [(name, platform, 1 + core, seconds) for core in range(cores)])
    values, weights, elapsed = (numpy.hstack(parts) for parts in zip(*replicas))
    picoseconds = len(values) * STEPS_PER_FRAME * MOLECULES[name].picoseconds
    population = block_average(values, weights, max(10, int(picoseconds / BLOCK_PICOSECONDS)))
    ess = population["mean"] * (1 - population["mean"]) / population["standardError"] ** 2
    print(json.dumps({"essPerSecond": ess / elapsed.max(), "population": population, "platform": platform}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
