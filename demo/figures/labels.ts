// Names with their units, where the model lets the page know them.
import type { Report } from "../worker/protocol.js";
import type { Method } from "../setup/options.js";

/** Both read on a light and on a dark ground, and apart to the colour-blind. */
export const COLOURS: Record<Method, string> = { mm: "#3b82d6", mala: "#d9772b" };

/** A molecule's angles are shown in degrees. */
export function unitOf(name: string, { result }: Report, model: string): string | undefined {
  const { molecule, settings, profiles } = result;
  if (molecule) return Object.hasOwn(molecule.units, name) ? molecule.units[name].replace("rad", "°") : undefined;
  if (Object.hasOwn(settings.observe, name)) return undefined;
  const axis = profiles.flatMap(({ axes }) => axes).find(({ variable }) => variable === name);
  if (axis?.periodic) return Math.abs(axis.max - axis.min - 2 * Math.PI) < 1e-6 ? "rad" : undefined;
  return model === "three-atom" && name === "theta" ? "rad" : undefined;
}

export const labelled = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);
