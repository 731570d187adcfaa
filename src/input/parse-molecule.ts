import type { TopologyOptions } from "./gromacs/read-topology.js";
import type { InputFile } from "../base/text.js";
import type { MoleculeSource } from "./source.js";

export interface MoleculeFiles extends Pick<TopologyOptions, "include"> {
  /** A .gro, .pdb or .xyz file. Without it a geometry is built. */
  coordinates?: InputFile;
}

/** Reads a GROMACS topology. */
export async function parseMolecule(
  file: InputFile,
  { include, coordinates }: MoleculeFiles = {},
): Promise<MoleculeSource> {
  const topology = (await import("./gromacs/read-topology.js")).readTopology(file, { include });
  if (!coordinates) return { kind: "molecule", topology };
  return {
    kind: "molecule",
    topology,
    coordinates: (await import("./coordinates/coordinates.js")).readCoordinates(coordinates, topology),
  };
}
