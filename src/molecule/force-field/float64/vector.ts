import { LEAST_SQUARE } from "../tables.js";

/** A vector that changes in place, so that the force loops allocate nothing. */
export class Vector {
  // Starting as fractions makes the engine store these as doubles from the first.
  x = NaN;
  y = NaN;
  z = NaN;

  static list(length: number): Vector[] {
    return Array.from({ length }, () => new Vector().set(0, 0, 0));
  }

  set(x: number, y: number, z: number): this {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  setBetween(from: Vector, to: Vector): this {
    return this.set(to.x - from.x, to.y - from.y, to.z - from.z);
  }

  setScaled(a: Vector, factor: number): this {
    return this.set(a.x * factor, a.y * factor, a.z * factor);
  }

  setCross(a: Vector, b: Vector): this {
    return this.set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
  }

  addScaled(a: Vector, factor: number): this {
    return this.set(this.x + a.x * factor, this.y + a.y * factor, this.z + a.z * factor);
  }

  /** Takes away the part along a unit vector. */
  reject(unit: Vector): this {
    return this.addScaled(unit, -this.dot(unit));
  }

  dot(a: Vector): number {
    return this.x * a.x + this.y * a.y + this.z * a.z;
  }

  /** The squared length, and never 0. */
  square(): number {
    return Math.max(this.dot(this), LEAST_SQUARE);
  }
}

/** The atoms of one geometry. */
export interface Body {
  positions: Vector[];
  forces: Vector[];
}

/** Adds factor × direction to the force on one atom, and takes it from that on another. */
export function transfer(forces: Vector[], from: number, to: number, direction: Vector, factor: number): void {
  forces[to].addScaled(direction, factor);
  forces[from].addScaled(direction, -factor);
}
