import { firstFrameOf, placeMolecule } from "../coordinates/coordinates.js";
import { readGroFrame } from "../coordinates/gro.js";
import { readTopology } from "../gromacs/read-topology.js";
import type { MoleculeSource } from "../source.js";
import gro from "./alanine-dipeptide.gro?raw";
import top from "./alanine-dipeptide.top?raw";

export function alanineDipeptide(): MoleculeSource {
  const topology = {
    ...readTopology({ name: "alanine-dipeptide.top", content: top }),
    name: "alanine-dipeptide",
    forceField: "AMBER ff99SB-ILDN",
  };
  const file = { name: "alanine-dipeptide.gro", content: gro };
  const placed = placeMolecule({ kind: "molecule", topology }, firstFrameOf(file, readGroFrame), file.name);
  return { ...placed, builtIn: true };
}
