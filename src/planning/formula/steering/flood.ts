// Thermodynamic integration over a lattice of umbrellas, from the lowest cell outwards.
import { total } from "../../../analysis/statistics/moments.js";
import { copyOf, type Springs, Umbrella, type Walker } from "./umbrella.js";

/** The cells along one reaction coordinate, at `first + index × spacing` for the indices from `low` to `high`. */
export interface FloodAxis {
  variable: number;
  first: number;
  spacing: number;
  low: number;
  high: number;
  periodic: boolean;
  /** Of its spring. */
  width: number;
}

export interface Cell {
  indices: number[];
  /** βA, up to a constant. */
  level: number;
  /** Along each axis. */
  force: number[];
  walker: Walker;
}

export interface FloodLimits {
  /** In kT above the lowest cell: a higher one leads no further. */
  ceiling: number;
  mostCells: number;
  /** In multiply-adds, for each cell. */
  work: number;
}

const [FEWEST_PATHS, MOST_PATHS] = [8, 600];
const DRAGGING_PATHS = 4;
/** The start may be far from any typical state. */
const FIRST_PATHS = 120;

/** Returns the cells, lowest first. With `mostCells` or more of them, the flood was cut short. */
export async function flood(
  umbrella: Umbrella,
  start: Walker,
  axes: FloodAxis[],
  { ceiling, mostCells, work }: FloodLimits,
  pause: () => Promise<void>,
): Promise<Cell[]> {
  const origin = umbrella.placeOf(start.positions);
  const springsAt = (indices: number[]): Springs => {
    const springs = { centres: [...origin], stiffnesses: origin.map(() => 0) };
    axes.forEach(({ variable, first, spacing, width }, k) => {
      springs.centres[variable] = first + indices[k] * spacing;
      springs.stiffnesses[variable] = width ** -2;
    });
    return springs;
  };
  const visit = (walker: Walker, from: number[], indices: number[], dragging: number): Cell => {
    for (let path = 1; path <= dragging + 1; path++) {
      const springs = springsAt(indices.map((index, k) => from[k] + (index - from[k]) * Math.min(1, path / dragging)));
      if (path % DRAGGING_PATHS === 0) umbrella.weigh(walker, springs, 0.5);
      umbrella.move(walker, springs, umbrella.pathLength(walker, springs));
    }
    const springs = springsAt(indices);
    const steps = umbrella.pathLength(walker, springs);
    const paths = Math.max(FEWEST_PATHS, Math.min(MOST_PATHS, Math.floor(work / umbrella.work / steps)));
    const force = axes.map(() => 0);
    for (let path = 0; path < paths; path++) {
      const pull = umbrella.move(walker, springs, steps);
      axes.forEach(({ variable }, k) => (force[k] += pull[variable] / paths));
    }
    return { indices: indices.map((index, k) => onAxis(index, axes[k])!), level: 0, force, walker };
  };

  const exact = axes.map(({ variable, first, spacing }) => (origin[variable] - first) / spacing);
  const nearest = exact.map((index, k) =>
    onAxis(Math.round(index), axes[k]) === undefined
      ? Math.max(axes[k].low, Math.min(axes[k].high, Math.round(index)))
      : Math.round(index),
  );
  const root = visit(copyOf(start), exact, nearest, FIRST_PATHS);
  const cells = new Map([[root.indices.join(), root]]);
  const sides = axes.flatMap((_, k) => [-1, 1].map((direction) => ({ k, direction })));
  const beside = ({ indices }: Cell, { k, direction }: (typeof sides)[number]): string | undefined => {
    const index = onAxis(indices[k] + direction, axes[k]);
    return index === undefined ? undefined : indices.with(k, index).join();
  };

  let lowest = 0;
  for (const open = [root]; open.length > 0 && cells.size < mostCells;) {
    const parent = open.sort((a, b) => b.level - a.level).pop()!;
    if (parent.level > lowest + ceiling) break;
    for (const side of sides) {
      const key = beside(parent, side);
      if (key === undefined || cells.has(key)) continue;
      const indices = parent.indices.with(side.k, parent.indices[side.k] + side.direction);
      const cell = visit(copyOf(parent.walker), parent.indices, indices, DRAGGING_PATHS);
      const levels = sides.flatMap((back) => {
        const known = cells.get(beside(cell, back) ?? "");
        const { k, direction } = back;
        return known ? [known.level - (direction * axes[k].spacing * (known.force[k] + cell.force[k])) / 2] : [];
      });
      cell.level = total(levels) / levels.length;
      lowest = Math.min(lowest, cell.level);
      cells.set(key, cell);
      open.push(cell);
    }
    await pause();
  }
  return [...cells.values()].map((cell) => ({ ...cell, level: cell.level - lowest })).sort((a, b) => a.level - b.level);
}

/** Nothing, past an end. */
export function onAxis(index: number, { low, high, periodic }: FloodAxis): number | undefined {
  if (periodic) return (index + high + 1) % (high + 1);
  return index >= low && index <= high ? index : undefined;
}
