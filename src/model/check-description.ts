// Faults that a description's names and keys show, before any expression is compiled.
import type { FastDescription, ModelDescription } from "./description.js";
import { isIdentifier } from "../expression/parse.js";
import { InputError } from "../base/errors.js";

export const MAX_SLOW = 64;
export const MAX_FAST = 300;
export const MAX_NAMES = 2000;
export const MAX_LEVELS = 64;

/** The variables of the levels and then the fast ones, each with its key. */
export function drawnVariables({
  levels = [],
  fast,
}: ModelDescription): [name: string, FastDescription, key: string][] {
  const sections = [
    ...levels.map(({ variables }, k) => [`levels.${k}.variables`, variables] as const),
    ["fast", fast] as const,
  ];
  return sections.flatMap(([part, entries = {}]) =>
    Object.entries(entries).map(([name, entry]): [string, FastDescription, string] => [name, entry, `${part}.${name}`]),
  );
}

export function checkDescription(description: ModelDescription): void {
  checkSections(description);
  checkNames(description);
}

function checkSections(description: ModelDescription): void {
  const { slow, coordinates, levels = [] } = description;
  const refuse = (key: string, reason: string): never => {
    throw new InputError(reason, { key });
  };
  if (levels.length > MAX_LEVELS) refuse("levels", `${levels.length} levels are past the limit of ${MAX_LEVELS}.`);
  const { length } = drawnVariables(description);
  if (levels.length > 0 && length > MAX_FAST)
    refuse("levels", `with the fast ones there are ${length} variables, and the limit is ${MAX_FAST}.`);
  if (coordinates && Object.keys(coordinates).length === 0) refuse("coordinates", "it is empty. Name the positions.");
  for (const part of coordinates ? (["fast", "positions", "levels"] as const) : []) {
    if (Object.keys(description[part] ?? {}).length > 0)
      refuse(
        part,
        `"${part}" cannot stand beside "coordinates", which are steered and not drawn. Remove one of the two.`,
      );
  }
  for (const [name, entry] of Object.entries(slow)) {
    const stray =
      entry?.values && (["min", "max", "periodic", "of"] as const).find((key) => (entry[key] ?? false) !== false);
    if (stray) refuse(`slow.${name}.${stray}`, `a variable with "values" has no "${stray}". Remove one of the two.`);
    if (coordinates && entry?.values)
      refuse(
        `slow.${name}.values`,
        'coordinates cannot be steered to a discrete value. Write them under "fast" instead.',
      );
    if (coordinates && entry?.of === undefined)
      refuse(`slow.${name}`, 'a reaction coordinate needs its formula in the coordinates. Add "of" to it.');
  }
}

function checkNames(description: ModelDescription): void {
  const owners = new Map<string, string>();
  const { parameters, slow, levels = [], fast, coordinates, positions } = description;
  const ofLevels = Object.fromEntries(levels.map(({ variables }, k) => [`levels.${k}.variables`, variables]));
  const sections = { parameters, slow, ...ofLevels, fast, coordinates, positions, let: description.let };
  for (const [part, section] of Object.entries(sections)) {
    const entries = Object.entries(section ?? {});
    const limit = part === "slow" ? MAX_SLOW : part === "fast" || part === "coordinates" ? MAX_FAST : MAX_NAMES;
    if (entries.length > limit)
      throw new InputError(`${entries.length} names are past the limit of ${limit}.`, { key: part });
    for (const [name, value] of entries) {
      const place = { key: `${part}.${name}` };
      if (!isIdentifier(name)) {
        throw new InputError("a name is a letter or _, followed by letters, digits and _. Rename it.", place);
      }
      if (name === "beta" || name === "pi") {
        const remedy =
          name === "beta" ? "Give the inverse temperature at the top level, or rename this." : "Rename it.";
        throw new InputError(`"${name}" already has a meaning. ${remedy}`, place);
      }
      const isOwnPosition = part === "positions" && value === name && owners.get(name) !== "parameters";
      if (owners.has(name) && !isOwnPosition) {
        throw new InputError(`the name is also defined under "${owners.get(name)}". Rename one of them.`, place);
      }
      owners.set(name, part);
    }
  }
  if (Object.keys(description.slow).length === 0) {
    throw new InputError("a model needs at least one slow variable.", { key: "slow" });
  }
}
