// Functions on grids, as expression graphs.
import { clamp } from "../expression/functions.js";
import * as n from "../expression/node.js";
import type { Node } from "../expression/node.js";
import type { Grid, GridAxis } from "./grid.js";
import type { SlowVariable } from "./model.js";
import { indexOf } from "./discrete.js";

/** The number of nodes a side that `refine` aims at, by dimension. */
const FINE_NODES = [1024, 128];

export function nodeCount(axes: readonly { count: number }[]): number {
  return axes.reduce((total, { count }) => total * count, 1);
}

/** The index along each axis of a flat index. The last axis runs fastest. */
export function unravel(flat: number, axes: readonly { count: number }[]): number[] {
  return axes.map(({ count }, k) => Math.floor(flat / nodeCount(axes.slice(k + 1))) % count);
}

export function nodeAt(flat: number, axes: readonly GridAxis[]): number[] {
  return unravel(flat, axes).map((i, k) => axes[k].first + i * axes[k].spacing);
}

/** Multilinear interpolation. It wraps along a periodic axis, and is constant past the ends of the others. */
export function interpolate({ axes, values }: Grid, slow: readonly SlowVariable[]): Node {
  const table = Float64Array.from(values);
  const cells = axes.map(({ variable, first, spacing, count, periodic }, k) => {
    const { symbol, values: listed } = slow.find(({ name }) => name === variable)!;
    const stride = nodeCount(axes.slice(k + 1));
    if (listed) return { ends: [n.mul(indexOf(symbol, listed), stride)], fraction: n.constant(0) };
    const along = n.div(n.sub(symbol, first), spacing);
    const position = periodic ? n.sub(along, n.mul(n.floor(n.div(along, count)), count)) : clamp(along, 0, count - 1);
    const low = clamp(n.floor(position), 0, count - (periodic ? 1 : 2));
    const high = n.select(periodic ? n.less(low, count - 1) : 1, n.add(low, 1), 0);
    return { ends: [n.mul(low, stride), n.mul(high, stride)], fraction: n.sub(position, low) };
  });
  const blend = (k: number, offset: Node): Node => {
    if (k === axes.length) return n.lookup(table, offset);
    const [low, high = low] = cells[k].ends.map((end) => blend(k + 1, n.add(offset, end)));
    return n.add(low, n.mul(cells[k].fraction, n.sub(high, low)));
  };
  return blend(0, n.constant(0));
}

/** βĀ as a sum of tables in kT. Past a table's edge it rises slowly, so that every region is still proposed. */
export function tabulatedEnergy(grids: readonly Grid[], slow: readonly SlowVariable[]): Node {
  return n.sum(
    grids
      .map((grid) => refine(grid, slow))
      .flatMap((grid) => [
        interpolate(grid, slow),
        ...grid.axes.map(({ variable, first, spacing, count, periodic }) => {
          const { symbol, min, max, values } = slow.find(({ name }) => name === variable)!;
          const last = first + (count - 1) * spacing;
          if (periodic || values || (first <= min && last >= max)) return 0;
          const excess = n.max(n.max(n.sub(first, symbol), n.sub(symbol, last)), 0);
          return n.mul(n.log(n.add(1, n.div(excess, (last - first) / 8))), 4);
        }),
      ]),
  );
}

/** Resamples by Akima's cubic, so that linear interpolation on the device is nearly as good, at four reads. */
function refine(grid: Grid, slow: readonly SlowVariable[]): Grid {
  return grid.axes.reduce(({ axes, values }, axis, k) => {
    if (slow.find(({ name }) => name === axis.variable)!.values) return { axes, values };
    const factor = Math.ceil(FINE_NODES[axes.length - 1] / axis.count);
    // One more cell at each end covers a table of bin centres out to its range.
    const margin = axis.periodic ? 0 : 1;
    const count = (axis.count + margin) * factor + margin;
    const fine = { ...axis, first: axis.first - margin * axis.spacing, spacing: axis.spacing / factor, count };
    const inner = nodeCount(axes.slice(k + 1));
    const refined = new Array<number>(nodeCount(axes.with(k, fine)));
    for (let line = 0; line < values.length / axis.count; line++) {
      const at = (i: number, size: number): number => (Math.floor(line / inner) * size + i) * inner + (line % inner);
      const curve = akima(
        Array.from({ length: axis.count }, (_, i) => values[at(i, axis.count)]),
        axis.periodic,
      );
      for (let i = 0; i < count; i++) refined[at(i, count)] = curve(i / factor - margin);
    }
    return { axes: axes.with(k, fine), values: refined };
  }, grid);
}

/** A cubic through unit-spaced values that is exact for parabolas and does not ring at a cliff. */
function akima(values: number[], periodic: boolean): (x: number) => number {
  const { length } = values;
  const value = (i: number): number => values[(i + 3 * length) % length];
  const secant = (i: number): number => {
    if (periodic || (i >= 0 && i < length - 1)) return value(i + 1) - value(i);
    const inward = i < 0 ? 1 : -1;
    return length < 3 ? secant(0) : 2 * secant(i + inward) - secant(i + 2 * inward);
  };
  const slopes = values.map((_, i) => {
    const [before, after] = [
      Math.abs(secant(i + 1) - secant(i)) + 1e-12,
      Math.abs(secant(i - 1) - secant(i - 2)) + 1e-12,
    ];
    return (before * secant(i - 1) + after * secant(i)) / (before + after);
  });
  return (x) => {
    if (!periodic && x <= 0) return values[0] + x * secant(0);
    if (!periodic && x >= length - 1) return values[length - 1] + (x - length + 1) * secant(length - 2);
    const i = Math.floor(x);
    const [t, rise, left, right] = [x - i, secant(i), slopes[i], slopes[(i + 1) % length]];
    return value(i) + t * (left + t * (3 * rise - 2 * left - right + t * (left + right - 2 * rise)));
  };
}
