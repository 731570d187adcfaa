"""Opens what --out writes with NumPy and OpenMM, and checks the values.

After `npm run build`, with Debian's python3-numpy and python3-simtk: /usr/bin/python3 scripts/check-outputs.py
"""

import csv
import json
import os
import subprocess
import tempfile

import numpy as np
from openmm import Context, Platform, VerletIntegrator, app, unit

CLI = os.path.join(os.environ.get("MM_MCMC_DIST", "dist"), "cli.js")
TOPOLOGY = "src/input/built-in/alanine-dipeptide.top"
CHAINS, STEPS = 32, 100
DISTANCE = 'a "distance"'


def check_arrays(out):
    with open(f"{out}/result.json") as file:
        result = json.load(file)
    draws, chains = np.load(f"{out}/draws.npz"), np.load(f"{out}/chains.npz")
    assert list(draws) == list(result["observables"])
    for name, summary in result["observables"].items():
        assert draws[name].shape == (CHAINS, STEPS)
        if summary.get("circular"):
            continue
        # The device sums in float32, and the draws are rebuilt in float64.
        np.testing.assert_allclose(draws[name].mean(axis=1), chains[f"{name}_mean"], rtol=1e-4, atol=1e-5)
        np.testing.assert_allclose(draws[name].var(axis=1, ddof=1), chains[f"{name}_variance"], rtol=1e-2, atol=1e-6)
        np.testing.assert_allclose(chains[f"{name}_mean"].mean(), summary["mean"], rtol=1e-12)
    with open(f"{out}/chains.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    for name in chains:
        np.testing.assert_array_equal([float(row[name] or "nan") for row in rows], chains[name])
    print(f"NumPy: {len(draws)} arrays of draws and {len(chains)} columns agree with each other and the result")
    return draws


def check_conformations(out, draws):
    pdb = app.PDBFile(f"{out}/conformations.pdb")
    assert pdb.getNumFrames() == CHAINS
    system = app.GromacsTopFile(TOPOLOGY).createSystem(nonbondedMethod=app.NoCutoff)
    context = Context(system, VerletIntegrator(1e-3), Platform.getPlatformByName("Reference"))
    gaps = []
    for chain in range(CHAINS):
        positions = pdb.getPositions(asNumpy=True, frame=chain).value_in_unit(unit.nanometer)
        context.setPositions(positions)
        energy = context.getState(getEnergy=True).getPotentialEnergy().value_in_unit(unit.kilojoule_per_mole)
        distance = np.linalg.norm(positions[0] - positions[21])
        gaps.append([distance - draws[DISTANCE][chain, -1], energy - draws["energy"][chain, -1]])
    distance_gap, energy_gap = np.abs(gaps).max(axis=0)
    print(f"OpenMM: {CHAINS} frames, within {distance_gap:.1e} nm and {energy_gap:.2f} kJ/mol of the last draws")
    # A PDB file rounds to 1e-4 nm, which stiff bonds turn into tenths of a kJ/mol.
    assert distance_gap < 2e-4 and energy_gap < 1


with tempfile.TemporaryDirectory() as folder:
    options = ["--chains", str(CHAINS), "--steps", str(STEPS), "--seed", "1", "--observe", f"{DISTANCE}=distance(1, 22)"]
    subprocess.run(["node", CLI, "run", "alanine-dipeptide", *options, "--out", folder], check=True, capture_output=True)
    check_conformations(folder, check_arrays(folder))
