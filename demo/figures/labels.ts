// Names with their units, where the model lets the page know them.
import type { Report } from "../worker/protocol.js";
import type { Method } from "../setup/options.js";
import { isTorsion } from "./degrees.js";

/** Both read on a light and on a dark ground, and apart to the colour-blind. */
export const COLOURS: Record<Method, string> = { mm: "#3b82d6", mala: "#d9772b" };

const BUILT_IN_UNITS = new Map([
  ["three-atom", new Map([["theta", "rad"]])],
  ["butane", new Map(Object.entries({ bond: "Å", angle: "rad" }))],
]);

export function unitOf(name: string, { result }: Report, model: string): string | undefined {
  if (Object.hasOwn(result.settings.observe, name)) return undefined;
  const axis = result.profiles.flatMap(({ axes }) => axes).find(({ variable }) => variable === name);
  if (isTorsion(name, result)) return "°";
  if (axis?.periodic) return Math.abs(axis.max - axis.min - 2 * Math.PI) < 1e-6 ? "rad" : undefined;
  if (result.molecule && name === "energy") return result.model.energyUnit ?? undefined;
  if (result.molecule && axis) return "nm";
  return BUILT_IN_UNITS.get(model)?.get(name);
}

export const labelled = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);
