// Finds where a function of the slow variables holds its mass, on the host and in float64.
import { compile } from "../../../expression/emit-js.js";
import type { Node } from "../../../expression/node.js";
import { withoutConstant } from "../../../expression/traverse.js";
import { type CellAxis, type CellLaw, placeInCell } from "../../../kernel/formula/cell-law.js";
import type { Span } from "../../../kernel/histograms.js";
import { isPairable, type Model, type Range } from "../../../model/model.js";
import type { Reconstruction } from "../../../kernel/formula/reconstruction.js";
import { nodeCount } from "../../../model/interpolate.js";
import type { Random } from "../../../base/random.js";
import type { Energy } from "../../../kernel/formula/landscape.js";

/** A span holds all that lies within this many kT of the minimum. */
const DEPTH = 16;
const LARGEST_SPAN = 1e8;

/** The log importance weight of a reconstruction at z from the given normals. */
export type LogWeight = (z: Float64Array, normals: Float64Array) => number;

export function logWeightOf(z: Node[], { normals, logWeight, defined }: Reconstruction): LogWeight {
  const evaluate = compile([...z, ...normals], [withoutConstant(logWeight), defined]);
  const [input, out] = [new Float64Array(z.length + normals.length), new Float64Array(2)];
  return (point, draws) => {
    input.set(point);
    input.set(draws, z.length);
    evaluate(input, out);
    return out[1] && Number.isFinite(out[0]) ? out[0] : -Infinity;
  };
}

export function logSumExp(values: ArrayLike<number>): number {
  let [largest, total] = [-Infinity, 0];
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - largest);
  return largest === -Infinity ? largest : largest + Math.log(total);
}

/** For each variable, the span that holds the mass. Nothing, if the energy does not confine them all. */
export function findSpans(energy: Energy, ranges: Range[], random: Random): Span[] | undefined {
  const logUniform = (from: number, to: number): number =>
    (random.uniform() < 0.5 ? -1 : 1) * 10 ** (from + (to - from) * random.uniform());
  const walkers = Array.from({ length: ranges.length > 4 ? 4 : 12 }, () => {
    const z = Float64Array.from(ranges, ({ min, max }) => {
      if (max - min < Infinity) return min + (max - min) * random.uniform();
      const offset = logUniform(-2, 3);
      return min > -Infinity ? min + Math.abs(offset) : max < Infinity ? max - Math.abs(offset) : offset;
    });
    return { z, level: energy(z) };
  });
  const found = ranges.map((): Span => [Infinity, -Infinity]);
  let lowest = Infinity;
  const sweeps = 1500;
  // Hot walkers, with steps of every size, since the scale of a variable is not known.
  for (let move = 0; move < sweeps * ranges.length; move++) {
    const i = move % ranges.length;
    const { min, max } = ranges[i];
    for (const walker of walkers) {
      const old = walker.z[i];
      walker.z[i] += max - min < Infinity ? (max - min) * logUniform(-6, 0) : logUniform(-11, 8);
      const level = walker.z[i] > min && walker.z[i] < max ? energy(walker.z) : NaN;
      const ceiling = Math.min(
        walker.level - 4 * Math.log(random.uniform()),
        Math.max(walker.level, lowest + DEPTH + 2 * ranges.length),
      );
      if (level <= ceiling) walker.level = level;
      else walker.z[i] = old;
      lowest = Math.min(lowest, walker.level);
      if (3 * move > sweeps * ranges.length && walker.level < lowest + DEPTH + 2 * ranges.length) {
        found[i] = [Math.min(found[i][0], walker.z[i]), Math.max(found[i][1], walker.z[i])];
      }
    }
  }
  const spans = found.map(([low, high], i): Span => {
    const { min, max, periodic, values } = ranges[i];
    if (periodic || values || 16 * (high - low) > max - min) return [min, max];
    return [Math.max(min, low - (high - low) / 8), Math.min(max, high + (high - low) / 8)];
  });
  const isConfined = ([low, high]: Span, i: number): boolean =>
    low < high && (high - low < LARGEST_SPAN || ranges[i].max - ranges[i].min < Infinity);
  return spans.every(isConfined) ? spans : undefined;
}

/** Nearly independent points from exp(−energy / temperature), by Metropolis moves of one variable at a time. */
export function samplePoints(
  energy: Energy,
  spans: Span[],
  count: number,
  temperature: number,
  random: Random,
): Float64Array[] {
  const walkers = Array.from({ length: Math.min(count, 32) }, () =>
    Float64Array.from(spans, (span) => random.within(span)),
  );
  return Array.from({ length: count }, (_, index) => {
    const z = walkers[index % walkers.length];
    let level = energy(z);
    for (let move = (index < walkers.length ? 80 : 8) * spans.length; move > 0; move--) {
      const i = move % spans.length;
      const [old, [low, high]] = [z[i], spans[i]];
      const isJump = random.uniform() < 0.6;
      z[i] = isJump
        ? random.within(spans[i])
        : old + (high - low) * random.normal() * 10 ** (-1 - 2 * random.uniform());
      const next = z[i] > low && z[i] < high ? energy(z) : NaN;
      if (next <= level - temperature * Math.log(random.uniform())) level = next;
      else z[i] = old;
    }
    return z.slice();
  });
}

/** Pairs up the most strongly coupled variables, and leaves the rest alone. */
export function partition({ slow, coupledPairs }: Model): number[][] {
  const count = slow.length;
  const left = new Set(Array.from({ length: count }, (_, i) => i));
  const pairs = (count === 2 ? [[0, 1]] : coupledPairs).filter(
    (pair) => pair.every((i) => left.has(i) && isPairable(slow[i])) && pair.every((i) => left.delete(i)),
  );
  return [...pairs.map((pair) => [...pair]), ...[...left].map((i) => [i])].sort((a, b) => a[0] - b[0]);
}

/** The law of each group of variables under exp(−energy): its conditional law, averaged over the others. */
export function surveyLaws(
  energy: Energy,
  ranges: Range[],
  spans: Span[],
  groups: number[][],
  random: Random,
): CellLaw[] {
  const contextCount = Math.max(12, Math.floor(128 / groups.length));
  const contexts =
    groups.length === 1 ? [new Float64Array(spans.length)] : samplePoints(energy, spans, contextCount, 1, random);
  return groups.map((group) => {
    const count = (groups.length === 1 ? [1024, 128] : [256, 64])[group.length - 1];
    const axes = group.map((variable): CellAxis => {
      const { values } = ranges[variable];
      if (values)
        return {
          variable,
          low: 0,
          width: 1,
          count: 2 ** Math.ceil(Math.log2(values.length)),
          tails: false,
          centred: true,
        };
      const [low, high] = spans[variable];
      const tails = low > ranges[variable].min || high < ranges[variable].max;
      const width = (high - low) / (tails ? count - 2 : count);
      return { variable, low: tails ? low - width : low, width, count, tails };
    });
    const mass = new Float64Array(nodeCount(axes));
    const levels = new Float64Array(mass.length);
    const { count: inner } = axes[axes.length - 1];
    for (const context of contexts) {
      const z = context.slice();
      for (let cell = 0; cell < levels.length; cell++) {
        axes.forEach(
          (axis, k) =>
            (z[axis.variable] = placeInCell(axis, k < axes.length - 1 ? Math.floor(cell / inner) : cell % inner, 0.5)),
        );
        levels[cell] = -energy(z);
      }
      const normaliser = logSumExp(levels);
      if (normaliser > -Infinity) levels.forEach((level, cell) => (mass[cell] += Math.exp(level - normaliser)));
    }
    const total = mass.reduce((a, b) => a + b);
    return { axes, mass: Array.from(mass, (share) => (total > 0 ? share / total : 1 / mass.length)) };
  });
}
