"""A task's prmtop in OpenMM, with no cut-off or constraints, on the faster platform."""

import time

import numpy
import openmm
from openmm import app, unit

from torsion_populations import dihedral

# A molecule this small is slower on several threads than on one.
PLATFORMS = {"Reference": {}, "CPU": {"Threads": "1"}}
WALL_KJ_PER_MOL = 300


class AmberMolecule:
    def __init__(self, task):
        prmtop = app.AmberPrmtopFile(f"{task['stem']}.prmtop")
        self.system = prmtop.createSystem(implicitSolvent=app.OBC2 if task["water"] else None, removeCMMotion=False)
        inpcrd = app.AmberInpcrdFile(f"{task['stem']}.inpcrd")
        self.positions = inpcrd.getPositions(asNumpy=True).value_in_unit(unit.nanometer)
        self.elements = [atom.element.symbol for atom in prmtop.topology.atoms()]
        self.bonds = [(first.index, second.index) for first, second in prmtop.topology.bonds()]
        self.platform = min(PLATFORMS, key=self.seconds_on)

    def context(self, integrator, platform=None):
        name = platform or self.platform
        context = openmm.Context(self.system, integrator, openmm.Platform.getPlatformByName(name), PLATFORMS[name])
        context.setPositions(self.positions)
        return context

    def seconds_on(self, platform):
        context = self.context(openmm.LangevinMiddleIntegrator(300, 1, 1e-4), platform)
        context.getIntegrator().step(10)
        began = time.perf_counter()
        context.getIntegrator().step(300)
        return time.perf_counter() - began

    def neighbours(self, atom):
        return [sum(bond) - atom for bond in self.bonds if atom in bond]

    def amides(self):
        """The atoms O, C, N and one beyond of each amide."""
        for oxygen in (atom for atom, element in enumerate(self.elements) if element == "O"):
            carbon, *others = self.neighbours(oxygen)
            for nitrogen in self.neighbours(carbon):
                if not others and (self.elements[carbon], self.elements[nitrogen]) == ("C", "N"):
                    beyond = (atom for atom in self.neighbours(nitrogen) if atom != carbon)
                    yield oxygen, carbon, nitrogen, min(beyond, key=lambda atom: self.elements[atom] == "H")

    def sides(self, positions):
        return [numpy.sign(numpy.cos(dihedral(positions, *(atom + 1 for atom in amide)))) for amide in self.amides()]

    def keep_amides(self):
        """The true populations are for amides that keep their side, which heat would turn over."""
        wall = openmm.CustomTorsionForce(f"{WALL_KJ_PER_MOL} * min(0, side * cos(theta))^2")
        wall.addPerTorsionParameter("side")
        for amide, side in zip(self.amides(), self.sides(self.positions)):
            wall.addTorsion(*amide, [side])
        if wall.getNumTorsions():
            self.system.addForce(wall)
