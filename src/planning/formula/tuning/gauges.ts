// What a pilot watches to tell how far its chains move.
import type { Range } from "../../../model/model.js";
import { total } from "../../../analysis/statistics/moments.js";
import { Graphs } from "../../../kernel/formula/graphs.js";
import { findBasins } from "../../../analysis/statistics/basins.js";

export interface Gauge {
  /** Of the state, counted from `Z`. */
  word: number;
  /** The squared jump. */
  distance(from: number, to: number): number;
  /** Its mean between independent states, where the starts cannot tell. */
  scale?: number;
  /** Multiplies its mixing. */
  leeway?: number;
}

/** A coordinate holds a choice back only if it is this much slower than the reaction coordinates. */
const COORDINATE_LEEWAY = 4;
/** Below this chance that two states lie in different basins, a pilot would see no crossing. */
const RARE_CROSSING = 0.01;

/** On a circle, the chord. */
export function jumpGauge({ min, max, periodic, values }: Range, word: number): Gauge {
  if (values) return { word, distance: (from, to) => (Math.floor(to) - Math.floor(from)) ** 2 };
  return {
    word,
    distance: (from, to) => (periodic ? Math.sin((Math.PI * (to - from)) / (max - min)) : to - from) ** 2,
  };
}

/** Short steering moves well within a basin, and leaves the positions as they were. These gauges show both. */
export function steeringGauges({ model: { slow }, plan }: Graphs): Gauge[] {
  const crossings = slow.flatMap(({ periodic }, word): Gauge[] => {
    const [mass, [low, high]] = [plan.integratedMass![word], plan.spans[word]];
    const basins = findBasins(mass, periodic);
    const labels = mass.map((_, bin) => basins.findIndex((bins) => bins.includes(bin)));
    const labelAt = (z: number): number =>
      labels[Math.max(0, Math.min(mass.length - 1, Math.floor(((z - low) / (high - low)) * mass.length)))];
    const scale = 1 - total(basins.map((bins) => (total(bins.map((bin) => mass[bin])) / total(mass)) ** 2));
    return scale > RARE_CROSSING ? [{ word, scale, distance: (from, to) => +(labelAt(from) !== labelAt(to)) }] : [];
  });
  const positions = plan.steering!.scales.map((_, i): Gauge => ({
    word: slow.length + i,
    distance: (from, to) => (to - from) ** 2,
    leeway: COORDINATE_LEEWAY,
  }));
  return [...crossings, ...positions];
}
