"""Populations from RDKit's ETKDG conformers, minimised in the task's force field and weighted by energy. Argument: TASK

Only embedding and minimising are timed, on all cores.
"""

import json
import time

import numpy
import openmm
from openmm import unit
from rdkit import Chem
from rdkit.Chem import rdDetermineBonds, rdDistGeom

from amber_molecule import AmberMolecule
from torsion_populations import CORES, KT, indicator, on_each_core, positions_of, read_task

ANGSTROMS_PER_NM = 10
SAME_CONFORMER_NM = 0.03
FORCE_TOLERANCE = 1

task = read_task()
molecule = AmberMolecule(task)
heavy = [atom for atom, element in enumerate(molecule.elements) if element != "H"]


def structure():
    editable = Chem.RWMol()
    for element in molecule.elements:
        editable.AddAtom(Chem.Atom(element))
    for bond in molecule.bonds:
        editable.AddBond(*bond, Chem.BondType.SINGLE)
    conformer = Chem.Conformer(len(molecule.elements))
    conformer.SetPositions(ANGSTROMS_PER_NM * molecule.positions)
    editable.AddConformer(conformer)
    rdDetermineBonds.DetermineBondOrders(editable, charge=0)
    # The populations tell twin methyls apart, so their carbon must keep its hand as a stereocentre does.
    for atom in heavy:
        editable.GetAtomWithIdx(atom).SetIsotope(100 + atom)
    Chem.AssignStereochemistryFrom3D(editable)
    return editable.GetMol()


def minimise(core):
    context, minima = molecule.context(openmm.VerletIntegrator(0.001)), []
    for positions in embedded[core::CORES]:
        context.setPositions(positions)
        openmm.LocalEnergyMinimizer.minimize(context, FORCE_TOLERANCE)
        state = context.getState(getEnergy=True, getPositions=True)
        minima.append((state.getPotentialEnergy().value_in_unit(unit.kilojoule_per_mole), positions_of(state)))
    return minima


def rmsd(first, second):
    """Of the heavy atoms, after the best rotation."""
    a, b = (positions[heavy] - positions[heavy].mean(0) for positions in (first, second))
    overlaps = numpy.linalg.svd(a.T @ b, compute_uv=False) * [1, 1, numpy.sign(numpy.linalg.det(a.T @ b))]
    return numpy.sqrt(max(0, (a**2).sum() + (b**2).sum() - 2 * overlaps.sum()) / len(heavy))


def distinct(minima):
    """The lowest of each kind, among those whose amides are on the side for which the truth holds."""
    kept, sides = [], molecule.sides(molecule.positions)
    for energy, positions in sorted(minima, key=lambda minimum: minimum[0]):
        if molecule.sides(positions) == sides and all(rmsd(positions, other) > SAME_CONFORMER_NM for _, other in kept):
            kept.append((energy, positions))
    return kept


mol, parameters = structure(), rdDistGeom.ETKDGv3()
parameters.randomSeed, parameters.numThreads = 1, CORES
began = time.perf_counter()
rdDistGeom.EmbedMultipleConfs(mol, task["conformers"], parameters)
embedded = [conformer.GetPositions() / ANGSTROMS_PER_NM for conformer in mol.GetConformers()]
minima = sum(on_each_core(minimise), [])
seconds = time.perf_counter() - began
energies, frames = map(numpy.array, zip(*distinct(minima)))
weights = numpy.exp((energies.min() - energies) / KT)
populations = {text: numpy.average(indicator(text, frames), weights=weights) for text in task["truths"]}
remark = f"{len(frames)} distinct of {len(embedded)}"
print(json.dumps({"populations": populations, "searchSeconds": seconds, "remark": remark}))
