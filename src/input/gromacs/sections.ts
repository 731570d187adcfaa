import { suggest } from "../../base/errors.js";
import { errorAt, quote, type Line } from "./line.js";

export interface Section {
  name: string;
  header: Line;
  lines: Line[];
}

const TYPE_SECTIONS = ["atom", "bond", "constraint", "angle", "dihedral", "pair", "cmap"].map((kind) => `${kind}types`);
/** Current GROMACS passes over these. */
const INERT_SECTIONS = ["implicit_genborn_params", "implicit_surface_params"];
export const GLOBAL_SECTIONS = [
  "defaults",
  ...TYPE_SECTIONS,
  "nonbond_params",
  ...INERT_SECTIONS,
  "system",
  "molecules",
];
export const SITE_SECTIONS = ["1", "2", "3", "4", "n"].map((suffix) => `virtual_sites${suffix}`);
const MOLECULE_SECTIONS = "atoms bonds constraints settles pairs angles dihedrals cmap exclusions".split(" ");

const REFUSALS: [names: string[], reason: string][] = [
  [
    ["position", "distance", "dihedral", "orientation", "angle"]
      .map((kind) => `${kind}_restraints`)
      .concat("angle_restraints_z"),
    "restraints are not supported. Remove the section, or the #define that turns it on.",
  ],
  [
    ["polarization", "water_polarization", "thole_polarization"],
    "polarisation is not supported. Use a force field with fixed charges.",
  ],
  [["pairs_nb"], "these pairs are not supported. List them under [ pairs ] with function 2, and under [ exclusions ]."],
];
export const REFUSED_SECTIONS = new Map(REFUSALS.flatMap(([names, reason]) => names.map((name) => [name, reason])));
const KNOWN_SECTIONS = [
  ...GLOBAL_SECTIONS,
  "moleculetype",
  ...MOLECULE_SECTIONS,
  ...SITE_SECTIONS,
  ...REFUSED_SECTIONS.keys(),
  "intermolecular_interactions",
];

/** Text before the first header is a banner, as in the AMBER force fields. GROMACS passes over it too. */
export function splitSections(lines: Line[]): Section[] {
  const sections: Section[] = [];
  for (const line of lines) {
    if (line.fields[0].startsWith("[")) sections.push({ name: sectionName(line), header: line, lines: [] });
    else sections.at(-1)?.lines.push(line);
  }
  return sections;
}

export function linesOf(sections: Section[], name: string): Line[] {
  return sections.filter((section) => section.name === name).flatMap((section) => section.lines);
}

/** As in GROMACS, the closing bracket may be missing, and text after it is a comment. */
function sectionName(header: Line): string {
  const [inside, after = ""] = header.fields.join(" ").slice(1).split("]", 2);
  if (/^ ?\d+ \d/.test(after)) {
    throw errorAt(header, "the numbers after this section header would be lost. Move them to the next line.");
  }
  const simplify = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");
  const written = inside.trim().replace(/^dummies/i, "virtual_sites");
  const name = KNOWN_SECTIONS.find((known) => simplify(known) === simplify(written));
  if (name === undefined)
    throw errorAt(header, `unknown section ${quote(written)}. ${suggest(written, KNOWN_SECTIONS)}`);
  return name;
}
