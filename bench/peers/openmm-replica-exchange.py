"""Replica exchange in OpenMM, on its faster platform, with one whole ladder on each core. Argument: TASK

Neither set-up nor equilibration is timed.
"""

import json
import time

import numpy
import openmm
from openmm import unit

from amber_molecule import AmberMolecule
from torsion_populations import KELVIN, KT, efficiency, on_each_core, positions_of, read_task

HOTTEST_KELVIN = 1000
# Neighbours swap in erfc(s / 2) of their attempts, where s is the step of log T times the root of the heat capacity.
SPACING = 1.3
# Masses change no average over positions, and equal ones allow the long step without constraints.
MASS, PICOSECONDS = 12, 0.004
FRICTION_PER_PICOSECOND = 1
STEPS_PER_EXCHANGE = 50
EQUILIBRATION_SHARE = 1 / 8

task = read_task()
molecule = AmberMolecule(task)
molecule.keep_amides()
for atom in range(len(molecule.elements)):
    molecule.system.setParticleMass(atom, MASS)
heat_capacity = (3 * len(molecule.elements) - 6) / 2
rungs = 1 + round(numpy.log(HOTTEST_KELVIN / KELVIN) * numpy.sqrt(heat_capacity) / SPACING)
temperatures = numpy.geomspace(KELVIN, HOTTEST_KELVIN, rungs)
betas = KELVIN / (KT * temperatures)


class Ladder:
    def __init__(self, seed):
        self.random = numpy.random.default_rng(seed)
        self.contexts = [self.replica(kelvin) for kelvin in temperatures]
        self.cycles, self.swaps = 0, []

    def replica(self, kelvin):
        integrator = openmm.LangevinMiddleIntegrator(kelvin, FRICTION_PER_PICOSECOND, PICOSECONDS)
        integrator.setRandomNumberSeed(int(self.random.integers(1, 2**31)))
        context = molecule.context(integrator)
        openmm.LocalEnergyMinimizer.minimize(context, 100)
        # Half of this heat goes into the potential energy.
        context.setVelocitiesToTemperature(2 * kelvin, int(self.random.integers(1, 2**31)))
        return context

    def cycle(self):
        """Even and odd neighbours take turns, which carries a replica along the ladder fastest."""
        for context in self.contexts:
            context.getIntegrator().step(STEPS_PER_EXCHANGE)
        for lower in range(self.cycles % 2, rungs - 1, 2):
            self.swaps.append(self.exchange(lower, lower + 1))
        self.cycles += 1
        return positions_of(self.contexts[0].getState(getPositions=True))

    def exchange(self, *pair):
        states = [self.contexts[rung].getState(getEnergy=True, getPositions=True, getVelocities=True) for rung in pair]
        cold, hot = (state.getPotentialEnergy().value_in_unit(unit.kilojoule_per_mole) for state in states)
        if not numpy.isfinite(cold + hot):
            raise RuntimeError("A replica blew up. Shorten the time step.")
        if numpy.log(self.random.random()) >= (betas[pair[0]] - betas[pair[1]]) * (cold - hot):
            return False
        for state, old, new in zip(states, pair, reversed(pair)):
            self.contexts[new].setPositions(state.getPositions(asNumpy=True))
            self.contexts[new].setVelocities(state.getVelocities(asNumpy=True) * numpy.sqrt(betas[old] / betas[new]))
        return True

    def run(self, seconds):
        frames, began = [], time.perf_counter()
        while len(frames) < 2 or time.perf_counter() - began < seconds:
            frames.append(self.cycle())
        return numpy.array(frames), time.perf_counter() - began


def sample(core):
    ladder = Ladder(core)
    ladder.run(EQUILIBRATION_SHARE * task["seconds"])
    return ladder.run((1 - EQUILIBRATION_SHARE) * task["seconds"]), numpy.mean(ladder.swaps)


runs, swapped = zip(*on_each_core(sample))
report = efficiency(runs, task["truths"])
settings = f"{molecule.platform} platform, {rungs} rungs that swap at {numpy.mean(swapped):.2f}"
print(json.dumps({**report, "remark": f"{settings}, {report['remark']}"}))
