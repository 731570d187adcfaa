// One geometry as numbers: its measures, and rigid turns of its parts.

export type Positions = number[] | Float32Array | Float64Array;

/** Four atoms, and the sign that their volume, or the cosine of their dihedral, keeps. */
export interface Wall {
  atoms: readonly number[];
  sign: number;
}

/** A branch, and the axis from the first atom through the second that it turns about. */
export interface Hinge {
  axis: readonly number[];
  branch: readonly number[];
}

export class Shape {
  /** Coordinate c lies at `positions[offset + c * stride]`. */
  constructor(
    readonly positions: Positions,
    readonly offset = 0,
    readonly stride = 1,
  ) {}

  at(atom: number, axis: number): number {
    return this.positions[this.offset + (3 * atom + axis) * this.stride];
  }

  put(atom: number, x: number, y: number, z: number): void {
    const { positions, stride } = this;
    const at = this.offset + 3 * atom * stride;
    positions[at] = x;
    positions[at + stride] = y;
    positions[at + 2 * stride] = z;
  }

  /** Six times the signed volume of the tetrahedron of four atoms. */
  volume(atoms: readonly number[]): number {
    const [ax, ay, az] = this.arrow(atoms[0], atoms[1]);
    const [bx, by, bz] = this.arrow(atoms[0], atoms[2]);
    const [cx, cy, cz] = this.arrow(atoms[0], atoms[3]);
    return ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  }

  /** In [−π, π], with trans at ±π. */
  dihedral(atoms: readonly number[]): number {
    const [ax, ay, az] = this.arrow(atoms[0], atoms[1]);
    const [bx, by, bz] = this.arrow(atoms[1], atoms[2]);
    const [cx, cy, cz] = this.arrow(atoms[2], atoms[3]);
    const [nx, ny, nz] = [by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx];
    const cos = (ay * bz - az * by) * nx + (az * bx - ax * bz) * ny + (ax * by - ay * bx) * nz;
    return Math.atan2((ax * nx + ay * ny + az * nz) * Math.sqrt(bx * bx + by * by + bz * bz), cos);
  }

  /** Raises each dihedral about the axis by `angle`. */
  turn({ axis, branch }: Hinge, angle: number): void {
    const [dx, dy, dz] = this.arrow(axis[0], axis[1]);
    const scale = 1 / Math.sqrt(dx * dx + dy * dy + dz * dz);
    const [ux, uy, uz] = [dx * scale, dy * scale, dz * scale];
    const [ox, oy, oz] = [this.at(axis[1], 0), this.at(axis[1], 1), this.at(axis[1], 2)];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let i = 0; i < branch.length; i++) {
      const x = this.at(branch[i], 0) - ox;
      const y = this.at(branch[i], 1) - oy;
      const z = this.at(branch[i], 2) - oz;
      const along = (ux * x + uy * y + uz * z) * (1 - cos);
      this.put(
        branch[i],
        ox + x * cos + (uy * z - uz * y) * sin + ux * along,
        oy + y * cos + (uz * x - ux * z) * sin + uy * along,
        oz + z * cos + (ux * y - uy * x) * sin + uz * along,
      );
    }
  }

  keeps({ hands, sides }: { hands: readonly Wall[]; sides: readonly Wall[] }): boolean {
    for (const { atoms, sign } of hands) if (!(sign * this.volume(atoms) > 0)) return false;
    for (const { atoms, sign } of sides) if (!(sign * Math.cos(this.dihedral(atoms)) > 0)) return false;
    return true;
  }

  arrow(from: number, to: number): [number, number, number] {
    return [this.at(to, 0) - this.at(from, 0), this.at(to, 1) - this.at(from, 1), this.at(to, 2) - this.at(from, 2)];
  }
}
