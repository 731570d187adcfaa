"""Converts OpenFF Sage and its charge network into the files of src/molecule/force-field/sage/data/.

micromamba create -n openff -c conda-forge rdkit openff-toolkit-base openff-forcefields openff-nagl openff-nagl-models
micromamba run -n openff python scripts/convert-sage.py
"""

import json
from pathlib import Path

import numpy as np
import torch
from openff.nagl_models import validate_nagl_model_path
from openff.toolkit import ForceField
from rdkit import Chem

DATA = Path(__file__).parent.parent / "src/molecule/force-field/sage/data"
LARGEST_TABLED_CHARGE = 3
ENERGY = "kilojoule / mole"


def write_json(name, content):
    """One line for each entry of a list, so that a new release gives a readable difference."""
    compact = lambda value: json.dumps(value, separators=(",", ":"))
    rows = lambda value: "[\n" + ",\n".join(map(compact, value)) + "\n]" if isinstance(value, list) else compact(value)
    fields = ",\n".join(f'"{key}": {rows(value)}' for key, value in content.items())
    (DATA / name).write_text("{\n" + fields + "\n}\n")


def pattern(smirks):
    """`tagged` holds the places in a match of the atoms :1, :2 and so on."""
    atoms = sorted((atom.GetAtomMapNum(), atom.GetIdx()) for atom in Chem.MolFromSmarts(smirks).GetAtoms())
    return {"smirks": smirks, "tagged": [index for tag, index in atoms if tag]}


def cosines(torsion, default_divisor):
    divisors = torsion.idivf or [default_divisor] * len(torsion.k)
    series = zip(torsion.k, divisors, torsion.periodicity, torsion.phase)
    return {"cosines": [{"k": k.m_as(ENERGY) / d, "n": n, "phase": phase.m_as("radian")} for k, d, n, phase in series]}


def convert_parameters(sage, domain):
    def rules(handler, values):
        return [{**pattern(parameter.smirks), **values(parameter)} for parameter in sage[handler].parameters]

    write_json("parameters.json", {
        "bonds": rules("Bonds", lambda p: {"k": p.k.m_as(f"{ENERGY} / nm**2"), "r0": p.length.m_as("nm")}),
        "angles": rules("Angles", lambda p: {"k": p.k.m_as(f"{ENERGY} / radian**2"), "theta0": p.angle.m_as("radian")}),
        "propers": rules("ProperTorsions", lambda p: cosines(p, None)),
        "impropers": rules("ImproperTorsions", lambda p: cosines(p, 3)),
        "atoms": rules("vdW", lambda p: {"sigma": p.sigma.m_as("nm"), "epsilon": p.epsilon.m_as(ENERGY)}),
        "charges": rules("LibraryCharges", lambda p: {"charge": p.charge[0].m_as("elementary_charge")}),
        "untrained": [pattern(smirks) for smirks in domain["forbidden_patterns"]],
        "scale14": {"lennardJones": sage["vdW"].scale14, "coulomb": sage["Electrostatics"].scale14},
    })


def convert_network(state):
    """Each layer is int32 outputs and inputs, float32 biases and scales, then int16 weights by input, little-endian.

    An output's weights are whole multiples of its scale, which is more exact than float16 in the same space.
    """
    layers = []
    for index in range(6):
        name = f"convolution_module.gcn_layers.{index}"
        weights = torch.hstack([state[f"{name}.fc_self.weight"], state[f"{name}.fc_neigh.weight"]])
        layers.append((weights, state[f"{name}.fc_self.bias"]))
    for index in (0, 3):
        name = f"readout_modules.am1bcc_charges.readout_layers.{index}"
        layers.append((state[f"{name}.weight"], state[f"{name}.bias"]))

    with open(DATA / "charge-network.bin", "wb") as file:
        for weights, biases in layers:
            weights = weights.numpy().astype(float)
            scales = (np.abs(weights).max(axis=1) / 32767).astype("<f4")
            file.write(np.array(weights.shape, "<i4").tobytes() + biases.numpy().astype("<f4").tobytes())
            file.write(scales.tobytes() + np.round(weights / scales[:, None]).astype("<i2").T.tobytes())


def convert_table(table):
    """For each heavy atom: element, heavy neighbours, hydrogens, formal charge, its charge and a hydrogen's."""
    molecules = []
    for inchi, entry in sorted(table.items()):
        molecule = Chem.MolFromSmiles(entry.mapped_smiles, sanitize=False)
        heavy = [atom for atom in molecule.GetAtoms() if atom.GetAtomicNum() > 1]
        light = [atom for atom in molecule.GetAtoms() if atom.GetAtomicNum() == 1]
        # The table was enumerated blindly, and much of it is not chemistry.
        is_plain = lambda h: h.GetFormalCharge() == 0 and [b.GetBondTypeAsDouble() for b in h.GetBonds()] == [1]
        if not heavy or not all(map(is_plain, light)) or abs(Chem.GetFormalCharge(molecule)) > LARGEST_TABLED_CHARGE:
            continue
        charge = lambda atom: float(entry.property_value[atom.GetAtomMapNum() - 1])
        atoms = []
        for atom in heavy:
            hydrogens = [charge(other) for other in atom.GetNeighbors() if other.GetAtomicNum() == 1]
            kind = [atom.GetSymbol(), atom.GetDegree() - len(hydrogens), len(hydrogens), atom.GetFormalCharge()]
            atoms.append([*kind, round(charge(atom), 6), round(np.mean(hydrogens), 6) if hydrogens else 0])
        molecules.append([inchi, atoms])
    write_json("small-molecules.json", {"molecules": molecules})


sage = ForceField("openff_unconstrained-2.3.0.offxml")
model = torch.load(validate_nagl_model_path(sage["NAGLCharges"].model_file), weights_only=False)
convert_parameters(sage, model["hyperparameters"]["chemical_domain"])
convert_network(model["state_dict"])
convert_table(model["hyperparameters"]["lookup_tables"]["am1bcc_charges"]["properties"])
