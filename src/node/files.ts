// Models and their companions from the file system.
import { existsSync, readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { InputError, messageOf, suggest } from "../base/errors.js";
import { parseModel } from "../input/model-file/model-file.js";
import { type InputFile, MAX_FILE_BYTES } from "../base/text.js";
import { BUILT_IN_MODELS, sourceOf } from "../input/build.js";
import { extensionsOf, formatOf, MOLECULE_FORMATS } from "../input/formats.js";
import { parseMolecule, withCoordinates } from "../input/parse-molecule.js";
import { looksLikeSmiles } from "../input/smiles/recognise.js";
import type { ModelSource } from "../input/source.js";

const MODEL_EXTENSIONS = [".yaml", ".yml", ".json"];

export function readInputFile(path: string): InputFile {
  let reason: string;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_FILE_BYTES) return { name: path, content: readFileSync(path) };
    reason = stats.isFile()
      ? `it has ${stats.size} bytes, and the limit is ${MAX_FILE_BYTES}.`
      : "this is not a regular file. Name one.";
  } catch (error) {
    reason = existsSync(path) ? `it cannot be read (${messageOf(error)}).` : "there is no such file. Check the path.";
  }
  throw new InputError(reason, { file: path });
}

/** A built-in by its name, a SMILES, a model file or a molecule's file. `coordinates` is a path too. */
export async function loadModel(
  nameOrPath: string,
  { coordinates }: { coordinates?: string } = {},
): Promise<ModelSource> {
  const source = await readSource(nameOrPath);
  if (coordinates === undefined) return source;
  if (source.kind !== "molecule") throw new InputError("only a topology takes coordinates.", { key: "coordinates" });
  return withCoordinates(source, readInputFile(coordinates));
}

async function readSource(name: string): Promise<ModelSource> {
  const extension = extname(name).toLowerCase();
  if (BUILT_IN_MODELS.includes(name)) return sourceOf(name);
  if (MODEL_EXTENSIONS.includes(extension)) return parseModel(readInputFile(name));
  if (formatOf(name, MOLECULE_FORMATS)) {
    return parseMolecule(readInputFile(name), { include: (await import("./topology-files.js")).findInclude });
  }
  if (looksLikeSmiles(name)) return sourceOf(name);
  const kinds =
    `"${name}" is not a built-in model, a SMILES, a model file (${MODEL_EXTENSIONS.join(", ")}) ` +
    `or a molecule's file (${extensionsOf(MOLECULE_FORMATS).join(", ")}).`;
  throw new InputError(extension ? kinds : `${kinds} ${suggest(name, BUILT_IN_MODELS)}`);
}
