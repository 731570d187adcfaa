"""Reads conformers.sdf back with RDKit, for SMILES and for topologies, and conformations.pdb with OpenMM.

Every record must be the molecule that was asked for, with its charges and its stereochemistry.
After `npm run build`, with conda-forge's rdkit and openmm: python scripts/check-conformers.py
"""

import json
import os
import subprocess
import tempfile

from openmm import app
from rdkit import Chem

CLI = os.path.join(os.environ.get("MM_MCMC_DIST", "dist"), "cli.js")
SMILES = [
    "CC(C)Cc1ccc(cc1)[C@H](C)C(=O)[O-]",
    "C/C=C\\[C@H](O)C[NH3+]",
    "C[C@H]1CC[C@@H](CO)CC1",  # achiral, so some records are mirror images of what was sampled
    "C[C@H](Br)[C@@H]([2H])C",
]
TOPOLOGIES = {"alanine-dipeptide": "CC(=O)N[C@@H](C)C(=O)NC", "examples/methylcyclohexane.top": "CC1CCCCC1"}

# The older perception misses ring centres that depend on one another.
Chem.SetUseLegacyStereoPerception(False)


def check(model, smiles, out):
    size = ["--chains", "8", "--steps", "30", "--warmup", "20", "--seed", "1"]
    subprocess.run(["node", CLI, "run", model, *size, "--out", out], check=True, capture_output=True)
    with open(f"{out}/result.json") as file:
        conformers = json.load(file)["conformers"]
    records = list(Chem.SDMolSupplier(f"{out}/conformers.sdf", removeHs=False))
    assert [float(record.GetProp("population")) for record in records] == [each["population"] for each in conformers]
    found = {Chem.MolToSmiles(Chem.RemoveHs(record)) for record in records}
    assert found == {Chem.CanonSmiles(smiles)}, found
    bonds = {frozenset((a.index, b.index)) for a, b in app.PDBFile(f"{out}/conformations.pdb").topology.bonds()}
    assert bonds == {frozenset((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())) for bond in records[0].GetBonds()}
    print(f"{model}: {len(records)} records of {found.pop()}, and {len(bonds)} bonds in the PDB file")


for model, smiles in {**{smiles: smiles for smiles in SMILES}, **TOPOLOGIES}.items():
    with tempfile.TemporaryDirectory() as folder:
        check(model, smiles, folder)
