// The graph of the macroscopic chain: its energy, and what each kind of proposal reads.
import { isDefined } from "../../expression/defined.js";
import * as n from "../../expression/node.js";
import type { Node } from "../../expression/node.js";
import { withoutConstant } from "../../expression/traverse.js";
import type { Range } from "../../model/model.js";
import { compile } from "../../expression/emit-js.js";

/** A law exp(−energy) on z, where it is allowed. */
export interface Surface {
  z: Node[];
  ranges: Range[];
  energy: Node;
  allowed: Node;
}

/** In terms of z. */
export interface LandscapeGraph {
  z: Node[];
  ranges: Range[];
  defined: Node;
  /** βĀ, then whatever else a chain keeps for its current z. */
  carried: Node[];
  /** What the proposal reads, each a constant or an index into `carried`. */
  guide: ({ value: number } | { carried: number })[];
}

export function landscapeOf(
  { z, ranges, energy, allowed }: Surface,
  guide: Node[],
  alsoCarried: Node[] = [],
): LandscapeGraph {
  const varying = [...new Set(guide.filter((entry) => !n.isConstant(entry)))];
  return {
    z,
    ranges,
    defined: n.and(allowed, isDefined([energy, ...varying])),
    carried: [withoutConstant(energy), ...varying, ...alsoCarried],
    guide: guide.map((entry) =>
      n.isConstant(entry) ? { value: entry.value } : { carried: 1 + varying.indexOf(entry) },
    ),
  };
}

/** In kT, and infinite where it is undefined. */
export type Energy = (z: Float64Array) => number;

export function energyOf({ z, energy, allowed }: Surface): Energy {
  const evaluate = compile(z, [withoutConstant(energy), allowed, isDefined([energy])]);
  const out = new Float64Array(3);
  return (point) => {
    evaluate(point, out);
    return out[1] && out[2] && Number.isFinite(out[0]) ? out[0] : Infinity;
  };
}
