// Which molecule of a simulated system is sampled. The rest is left out.
import { InputError, type Place, suggest } from "../base/errors.js";

/** All the copies of one molecule in a system. */
export interface Species {
  name: string;
  count: number;
  atomNames: string[];
}

/** With this many copies beside a single molecule, a species is a solvent. */
const SOLVENT_COPIES = 10;

/** The one that is `wanted`, or else the only one that is neither solvent nor an ion. */
export function chooseMolecule<S extends Species>(all: S[], wanted: string | undefined, place: Place): S {
  if (wanted !== undefined) {
    const found = findByName(all, wanted);
    if (found) return found;
    const names = all.map(({ name }) => name);
    throw new InputError(`there is no molecule "${wanted}". ${suggest(wanted, names)}`, { ...place, key: "molecule" });
  }
  const present = all.filter(({ count }) => count > 0);
  const solutes = present.filter((species) => species.atomNames.length > 1 && !isWater(species));
  const few = solutes.filter(({ count }) => count < SOLVENT_COPIES);
  const candidates = [few, solutes, present].find((list) => list.length > 0) ?? [];
  if (candidates.length === 1) return candidates[0];
  throw new InputError(`there are several molecules: ${listOf(candidates)}. Choose one with --molecule NAME.`, place);
}

export function findByName<Named extends { name: string }>(all: Named[], name: string): Named | undefined {
  const alike = all.filter((other) => other.name.toLowerCase() === name.toLowerCase());
  return alike.find((other) => other.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
}

export function notesOnTheRest(all: Species[], chosen: Species): string[] {
  const rest = all
    .map((species) => (species === chosen ? { ...species, count: species.count - 1 } : species))
    .filter(({ count }) => count > 0);
  return rest.length > 0 ? [`One ${chosen.name} is taken alone. Left out: ${listOf(rest)}.`] : [];
}

function listOf(all: Species[]): string {
  const shown = all.slice(0, 12).map(({ name, count }) => `${count} ${name}`);
  return [...shown, ...(all.length > shown.length ? ["…"] : [])].join(", ");
}

/** The extra sites of a water model are named like MW, LP1 or EPW. */
function isWater({ atomNames }: Species): boolean {
  const initials = atomNames.map((name) => name.charAt(0).toUpperCase()).filter((letter) => !/[MLE]/.test(letter));
  return initials.sort().join("") === "HHO";
}
