// What goes before a bare .itp file: an included force field, or only the rules for its non-bonded terms.
import { InputError } from "../../base/errors.js";
import { decodeText, type InputFile } from "../../base/text.js";
import type { Line } from "./line.js";
import { MAX_TOPOLOGY_BYTES, type PreprocessorOptions } from "./preprocess.js";

interface Family {
  title: string;
  names: string[];
  /** The line of `[ defaults ]`. */
  rules: string;
  /** The folder that GROMACS ships, for a file that has no atom types of its own. */
  installed?: string;
  /** In the comments that open a file, with the first family that fits taken. */
  header: RegExp;
}

const FAMILIES: Family[] = [
  {
    title: "OPLS-AA",
    names: ["opls", "oplsaa", "opls-aa"],
    rules: "1 3 yes 0.5 0.5",
    installed: "oplsaa",
    header: /LigParGen|_OPLS\.itp created by acpype/i,
  },
  {
    title: "AMBER",
    names: ["amber", "gaff", "gaff2", "openff"],
    rules: `1 2 yes 0.5 ${1 / 1.2}`,
    header: /created by (acpype|Sobtop)/i,
  },
  { title: "CHARMM", names: ["charmm"], rules: "1 2 yes 1 1", installed: "charmm27", header: /SwissParam/i },
];

export interface Prelude {
  /** To be read before the molecule. */
  file?: InputFile;
  /** Stands in if neither file has a `[ defaults ]` section. */
  rules?: Line;
  title?: string;
  note?: string;
}

/** From the force field that the user names, or else from the header that the file's generator wrote. */
export function preludeOf(file: InputFile, name: string | undefined, include: PreprocessorOptions["include"]): Prelude {
  const text = decodeText(file, MAX_TOPOLOGY_BYTES);
  const header = text.split(/^[ \t]*\[/m, 1)[0];
  const named = FAMILIES.find(({ names }) => names.includes(name?.toLowerCase() ?? ""));
  const family = named ?? FAMILIES.find((other) => other.header.test(header));
  const rules = family && { file: file.name, number: 1, fields: family.rules.split(" ") };
  const find = (...paths: string[]): InputFile | undefined =>
    paths.reduce<InputFile | undefined>((found, path) => found ?? include?.(path, file.name), undefined);

  if (name !== undefined && !named) {
    const found = find(`${name}.ff/forcefield.itp`, `${name}/forcefield.itp`, name);
    if (found) return { file: found, rules, title: family?.title };
    throw new InputError(`"${name}" was not found. ${CHOICES}`, { key: "forceField" });
  }
  if (!family) return {};
  const source = named ? "as asked" : "as the file's header tells";
  const isComplete = /^[ \t]*(\[[ \t]*(atom[-_]?types|defaults)|#[ \t]*include.*forcefield)/im.test(text);
  const installed = family.installed && !isComplete ? find(`${family.installed}.ff/forcefield.itp`) : undefined;
  return { file: installed, rules, title: family.title, note: `The force field is ${family.title}, ${source}.` };
}

export const CHOICES =
  "Give --force-field opls, amber or charmm for a file with its own atom types, " +
  "or else the name of an installed force field, such as gromos54a7, or the path of its folder or forcefield.itp.";

/** Such as "charmm27", if the line stands in charmm27.ff. */
export function forceFieldHolding({ file }: Line): string | undefined {
  return /([^/\\]+)\.ff[/\\][^/\\]+$/.exec(file)?.[1];
}
