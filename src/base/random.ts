// The host's own random numbers, and the Philox keys, all from the seed text.
import seedrandom from "seedrandom";

export class Random {
  /** In [0, 1). */
  readonly uniform: () => number;

  /** Each purpose has a stream of its own, so that a change in one leaves the others as they were. */
  constructor(seed: string, purpose: string) {
    // ARC4 spreads any text over its state, and xor128 is faster from there on.
    const generator = seedrandom.xor128(String(seedrandom(JSON.stringify([purpose, digest(seed)]))()));
    this.uniform = generator.double;
  }

  within([low, high]: readonly [number, number]): number {
    return low + (high - low) * this.uniform();
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  normals(count: number): Float64Array {
    return Float64Array.from({ length: count }, () => this.normal());
  }

  /** Vectors of normals, in pairs of opposite sign. */
  antithetic(vectors: number, count: number): Float64Array[] {
    const draws: Float64Array[] = [];
    while (draws.length < vectors)
      draws.push(draws.length % 2 ? draws[draws.length - 1].map((x) => -x) : this.normals(count));
    return draws;
  }
}

/** seedrandom reads only the low byte of each character. */
const digest = (seed: string): string => new TextEncoder().encode(seed).join();

export function philoxKey(seed: string, purpose: string): [number, number] {
  const generator = seedrandom(JSON.stringify([purpose, digest(seed)]));
  return [generator.int32() >>> 0, generator.int32() >>> 0];
}
