// Keeps training points clear of clashes. Ā knows only neighbouring torsions, so in a large molecule most of its draws
// fold onto themselves. Those states have no probability, and gradients that would ruin a fit.
import type { Random } from "../../../base/random.js";

const WALKERS = 16;
const FIRST_TRIES = 256;
/** A walker takes this share of its variables from a new point, and then fewer if that clashes. */
const SHARES = [1, 0.3, 0.1];
/** A misfit this many times the usual one is a clash. */
const TOLERANCE = 5;

export class ClashAvoider<Sample extends { z: Float64Array; misfit: number }> {
  private walkers: Sample[] = [];
  private limit = Infinity;

  /** No misfit up to `leastLimit` counts as a clash. */
  constructor(
    private readonly probe: (z: Float64Array) => Sample,
    private readonly leastLimit: number,
    private readonly random: Random,
  ) {}

  /** One sample for each point: at the point itself, or else at a blend of it with an earlier one. */
  samplesNear(points: Float64Array[]): Sample[] {
    const starts = this.walkers.length > 0 ? this.walkers.map(({ z }) => z) : points.slice(0, FIRST_TRIES);
    const walkers = starts.map(this.probe).sort((a, b) => a.misfit - b.misfit);
    this.walkers = walkers.slice(0, WALKERS);
    const usual = walkers[this.walkers.length >> 2].misfit;
    this.limit = Math.min(this.limit, Math.max(this.leastLimit, TOLERANCE * usual));
    return points.map((point, i) => this.move(i % this.walkers.length, point));
  }

  private move(index: number, point: Float64Array): Sample {
    const walker = this.walkers[index];
    for (const share of SHARES) {
      const sample = this.probe(point.map((value, i) => (this.random.uniform() < share ? value : walker.z[i])));
      if (sample.misfit <= Math.max(this.limit, walker.misfit)) return (this.walkers[index] = sample);
    }
    return this.probe(walker.z);
  }
}
