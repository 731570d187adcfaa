// The graph of the macroscopic chain: its energy, and what each kind of proposal reads.
import { isDefined } from "../../expression/defined.js";
import { gradient } from "../../expression/differentiate.js";
import * as n from "../../expression/node.js";
import type { Node } from "../../expression/node.js";
import { withoutConstant } from "../../expression/traverse.js";
import { type CellTable, logDensity } from "./cell-law.js";
import type { LandscapeGraph } from "./kernel.js";
import type { Range } from "../../model/model.js";
import { compile } from "../../expression/emit-js.js";

/** A law exp(−energy) on z, where it is allowed. */
export interface Surface {
  z: Node[];
  ranges: Range[];
  energy: Node;
  allowed: Node;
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

const repeated = (z: Node[], value: number): Node[] => z.map(() => n.constant(value));

export function brownianGuide({ z }: Surface): Node[] {
  return [...repeated(z, 0), ...repeated(z, 1)];
}

export function langevinGuide({ z, energy }: Surface): Node[] {
  return [...gradient(n.neg(energy), z), ...repeated(z, 1)];
}

/** `force` is β b, and `diffusion` the matrix σ². */
export function effectiveGuide(force: Node[], diffusion: Node[][]): Node[] {
  const factor: Node[][] = diffusion.map(() => []);
  diffusion.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const rest = n.sub(row[j], n.sum(factor[j].slice(0, j).map((entry, k) => n.mul(entry, factor[i][k]))));
      factor[i].push(j < i ? n.div(rest, factor[j][j]) : n.sqrt(rest));
    }
  });
  return [...force, ...factor.map((row, i) => row[i]), ...factor.flatMap((row, i) => row.slice(0, i))];
}

export function independentGuide({ z }: Surface, tables: CellTable[]): Node[] {
  return [n.sum(tables.map((table) => logDensity(table, z)))];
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
