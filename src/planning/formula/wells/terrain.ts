// Finds the minima of a function of many variables, within a budget.
import { Random } from "../../../base/random.js";
import { minimise, type Objective } from "../../../molecule/geometry/minimise.js";

const MOST_DESCENTS = 40;
/** In standard deviations of the reconstruction, along each variable and to either side. */
const OFFSETS = Array.from({ length: 64 }, (_, k) => 1.2 ** k);
const FAR_STARTS = [8, 64, 512];
/** In kT. Less than this between two minima does not part them. */
const BARRIER = 1;
/** In kT. */
const SAME_LEVEL = 0.1;

export interface Minimum {
  point: number[];
  value: number;
}

/** A function in kT of coordinates in which its first well is about 1 wide, and lies near the origin. */
export class Terrain {
  private readonly slope: Float64Array;

  /** `budget` counts evaluations. */
  constructor(
    private readonly objective: Objective,
    private readonly size: number,
    private budget: number,
  ) {
    this.slope = new Float64Array(size);
  }

  descend(start: ArrayLike<number>): Minimum {
    const counted: Objective = (point, slope) => (this.budget--, this.objective(point, slope));
    const maxStep = 1 + Math.hypot(...Array.from(start)) / 4;
    return minimise(counted, start, { iterations: 60, maxStep, tolerance: 0.05 });
  }

  /** The other minima that a scan along each axis, or a descent from far out, leads to. */
  otherWells(first: Minimum, random: Random): Minimum[] {
    const axes = Array.from({ length: this.size }, (_, i) => ({ i, order: random.uniform() })).sort(
      (a, b) => a.order - b.order,
    );
    const [dips, far]: number[][][] = [[], []];
    const reserve = this.budget / 2;
    for (const { i } of axes) {
      for (const sign of this.budget > reserve ? [-1, 1] : []) {
        const at = (offset: number): number[] => first.point.with(i, first.point[i] + sign * offset);
        const levels = OFFSETS.map((offset) => this.levelAt(at(offset)));
        dips.push(
          ...OFFSETS.filter((_, k) => levels[k] < levels[k - 1] && levels[k] <= levels[k + 1])
            .slice(0, 2)
            .map(at),
        );
        far.push(...FAR_STARTS.map(at));
      }
    }
    // Variables that are coupled may have a second well only where all of them move.
    const together = FAR_STARTS.flatMap((distance) =>
      [-1, 1].map((sign) => first.point.map((x) => x + sign * distance)),
    );
    const wells: Minimum[] = [];
    for (const start of [...dips, ...together, ...far].slice(0, MOST_DESCENTS)) {
      if (this.budget <= 0 || this.levelAt(start) === Infinity) continue;
      const found = this.descend(start);
      if ([first, ...wells].every((known) => this.areParted(known, found))) wells.push(found);
    }
    return wells.filter((well) => !this.isImage(first, well));
  }

  private levelAt(point: number[]): number {
    this.budget--;
    return this.objective(Float64Array.from(point), this.slope);
  }

  /** A potential that is periodic in a variable repeats its well, and the copies are one state. */
  private isImage(a: Minimum, b: Minimum): boolean {
    const next = this.levelAt(b.point.map((x, i) => 2 * x - a.point[i]));
    return [b.value, next].every((level) => Math.abs(level - a.value) < SAME_LEVEL);
  }

  private areParted(a: Minimum, b: Minimum): boolean {
    const between = (t: number): number => this.levelAt(a.point.map((x, i) => x + t * (b.point[i] - x)));
    return [0.5, 0.25, 0.75, 0.1, 0.9].some((t) => between(t) > Math.max(a.value, b.value) + BARRIER);
  }
}
