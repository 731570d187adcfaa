import { readFileSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { InputError, messageOf } from "../base/errors.js";
import { MAX_TOPOLOGY_BYTES } from "../input/gromacs/preprocess.js";
import { readTopology, type TopologyOptions } from "../input/gromacs/read-topology.js";
import type { InputFile } from "../base/text.js";
import type { Topology } from "../molecule/topology.js";

const USUAL_PREFIXES = ["/usr/local/gromacs", "/usr/local", "/usr", "/opt/homebrew"];

/** An `#include` is looked up beside the including file, then in GMXLIB, then in GROMACS. */
export function findInclude(name: string, from: string): InputFile | undefined {
  const folders = [dirname(from), ...libraryFolders()];
  const found = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
  return found === undefined ? undefined : load(found);
}

/** Reads a GROMACS topology with its includes. */
export function readTopologyFile(path: string, { defines }: Pick<TopologyOptions, "defines"> = {}): Topology {
  if (!isFile(path)) throw new InputError("there is no such file. Give the path of a .top file.", { file: path });
  return readTopology(load(path), { include: findInclude, defines });
}

function libraryFolders(): string[] {
  const listed = (variable: string): string[] => (process.env[variable] ?? "").split(delimiter).filter(Boolean);
  // GMXRC sets GMXDATA. Conda and environment modules may only put gmx on the PATH.
  const prefixes = [...listed("PATH").map((folder) => dirname(folder)), ...USUAL_PREFIXES];
  return [
    ...listed("GMXLIB"),
    ...listed("GMXDATA").map((folder) => join(folder, "top")),
    ...prefixes.map((prefix) => join(prefix, "share", "gromacs", "top")),
  ];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // A folder on the search path may be missing or closed to this user.
    return false;
  }
}

function load(path: string): InputFile {
  const { size } = statSync(path);
  if (size > MAX_TOPOLOGY_BYTES) {
    throw new InputError(`the file has ${size} bytes, and the limit is ${MAX_TOPOLOGY_BYTES}.`, { file: path });
  }
  try {
    return { name: path, content: readFileSync(path) };
  } catch (error) {
    throw new InputError(`the file cannot be read (${messageOf(error)}). Check its permissions.`, { file: path });
  }
}
