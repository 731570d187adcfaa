import type { Grid } from "../../model/grid.js";
import { neighbours } from "../../model/grid-neighbours.js";

/** The share of exp(−βĀ) that unvisited cells get together, and so the most acceptance that they can cost. */
const UNVISITED_SHARE = 1e-3;
/** In kT. Without it a lone unvisited cell in a large flat table would get the lowest value of all. */
const LOWEST_FILL = 5;

/**
 * Gives a value to each NaN of a grid in kT whose minimum is 0. They form a plateau that is proposed now and then.
 * Beside higher cells the excess halves with each step, since a cliff would make the interpolation dig a false well.
 */
export function fillUnvisited({ axes, values }: Grid): { values: number[]; note?: string } {
  const unvisited = [...values.keys()].filter((node) => Number.isNaN(values[node]));
  if (unvisited.length === 0) return { values };
  const visitedMass = values.reduce((sum, value) => (Number.isNaN(value) ? sum : sum + Math.exp(-value)), 0);
  const plateau = Math.max(LOWEST_FILL, Math.log(unvisited.length / (UNVISITED_SHARE * visitedMass)));

  const filled = [...values];
  const isOpen = (node: number): boolean => Number.isNaN(filled[node]);
  const around = (node: number): number[] => neighbours(axes, node);
  const highestAround = (node: number): number =>
    around(node).reduce((highest, other) => (isOpen(other) ? highest : Math.max(highest, filled[other])), plateau);

  let rim = unvisited.filter((node) => !around(node).every(isOpen));
  while (rim.length > 0) {
    const heights = rim.map((node) => (plateau + highestAround(node)) / 2);
    rim.forEach((node, i) => (filled[node] = heights[i]));
    rim = [...new Set(rim.flatMap(around).filter(isOpen))];
  }
  const note =
    `${unvisited.length} of ${values.length} cells were not visited. They are set ${plateau.toFixed(1)} kT above ` +
    "the minimum, or more beside higher cells, so that they are still proposed now and then.";
  return { values: filled, note };
}
