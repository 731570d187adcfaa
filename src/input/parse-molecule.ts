import type { InputFile } from "../base/text.js";
import { formatOf, loadFrameReader, MOLECULE_FORMATS } from "./formats.js";
import type { TopologyOptions } from "./gromacs/read-topology.js";
import type { MoleculeSource } from "./source.js";

export interface MoleculeFiles extends TopologyOptions {
  /** Without it, the molecule's own file gives the geometry, or one is built. */
  coordinates?: InputFile;
}

/** Reads a molecule in the format that the file's name tells. Any other name stands for a GROMACS topology. */
export async function parseMolecule(
  file: InputFile,
  { coordinates, ...options }: MoleculeFiles = {},
): Promise<MoleculeSource> {
  const read = await (formatOf(file.name, MOLECULE_FORMATS) ?? MOLECULE_FORMATS[0]).load();
  const source = await read(file, options);
  return coordinates ? withCoordinates(source, coordinates) : source;
}

export async function withCoordinates(source: MoleculeSource, file: InputFile): Promise<MoleculeSource> {
  const readFrame = await loadFrameReader(file.name);
  const { readCoordinates } = await import("./coordinates/coordinates.js");
  const coordinates = readCoordinates(file, readFrame, source.topology);
  const { smiles } = source.topology;
  if (smiles === undefined) return { ...source, coordinates };
  const { restateStereo } = await import("./structure/other-coordinates.js");
  return { kind: "molecule", topology: await restateStereo(source.topology, smiles, coordinates), coordinates };
}
