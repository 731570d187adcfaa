// The angles and the cis or trans arrangements that a structure's bonds imply, for a first geometry.
import { linksOf, neighboursOf, ringThrough, separationsFrom, type Structure } from "./structure.js";

/** Four atoms in a row that lie in a plane. */
export interface Side {
  atoms: [number, number, number, number];
  isCis: boolean;
  /** Stated by the user. The rest are preferences, which a ring may overrule. */
  isRequired: boolean;
}

const DEGREE = Math.PI / 180;
/** By the size of the ring: the angle inside it, and that from it to a tetrahedral atom's other neighbours. */
const RING_ANGLES: Record<number, { inside: number; outside: number } | undefined> = {
  3: { inside: 60, outside: 118 },
  4: { inside: 89, outside: 114 },
  5: { inside: 106, outside: 111 },
};
/** The smallest ring in which a double bond, an amide or an ester is trans unless it is said to be. */
const SMALLEST_TRANS_RING = { double: 11, amide: 9 };

export class IdealShape {
  readonly neighbours: number[][];
  /** Each atom's bond orders, less one for each bond. */
  private readonly unsaturation: number[];

  constructor(private readonly structure: Structure) {
    this.neighbours = neighboursOf(structure);
    this.unsaturation = linksOf(structure).map((links) =>
      links.reduce((total, { bond }) => total + structure.bonds[bond].order - 1, 0),
    );
  }

  isLinear(atom: number): boolean {
    return this.neighbours[atom].length === 2 && this.unsaturation[atom] === 2 && this.isSecondRow(atom);
  }

  isTrigonal(atom: number): boolean {
    const { element, charge, hand } = this.structure.atoms[atom];
    if (this.neighbours[atom].length !== 3 || hand || !this.isSecondRow(atom)) return false;
    if (this.unsaturation[atom] > 0 || (element === "C" && charge > 0)) return true;
    const isConjugated = this.neighbours[atom].some((other) => this.unsaturation[other] > 0 && this.isSecondRow(other));
    return (
      element === "N" && isConjugated && !this.structure.rings.some((ring) => ring.length === 3 && ring.includes(atom))
    );
  }

  /** In radians. */
  angle(a: number, centre: number, b: number): number {
    const inside = (ends: number[]): number | undefined =>
      RING_ANGLES[ringThrough(this.structure, [centre, ...ends])?.length ?? 0]?.inside;
    const own = inside([a, b]);
    if (own) return own * DEGREE;
    if (this.isLinear(centre)) return Math.PI;
    const around = this.neighbours[centre];
    if (this.isTrigonal(centre)) {
      const taken = around.flatMap((atom, i) => inside([atom, around.at(i - 1)!]) ?? []);
      return ((360 - taken.reduce((total, angle) => total + angle, 0)) / (3 - taken.length)) * DEGREE;
    }
    if (around.length > 4) return 95 * DEGREE;
    if (around.length < 4 && !this.isSecondRow(centre)) return 102 * DEGREE;
    if (around.length === 2) return (this.unsaturation[centre] > 0 ? 118 : 112) * DEGREE;
    const sizes = [a, b].map((end) => ringThrough(this.structure, [centre, end])?.length ?? Infinity);
    return (RING_ANGLES[Math.min(...sizes)]?.outside ?? 109.5) * DEGREE;
  }

  /** One for each double bond, amide and ester. */
  sides(): Side[] {
    return this.structure.bonds.flatMap(({ atoms: [b, c], order, side }): Side[] => {
      if (side) return [{ atoms: [side.atoms[0], b, c, side.atoms[1]], isCis: side.isCis, isRequired: true }];
      const canBeFlat = (atom: number): boolean =>
        this.isTrigonal(atom) || (this.neighbours[atom].length === 2 && !this.isLinear(atom));
      if (!canBeFlat(b) || !canBeFlat(c)) return [];
      const [oxygenAtB, oxygenAtC] = [this.acylOxygen(b, c), this.acylOxygen(c, b)];
      if (order !== 2 && (oxygenAtB ?? oxygenAtC) === undefined) return [];

      const ring = ringThrough(this.structure, [b, c]);
      const onward = (atom: number, from: number): number =>
        this.neighbours[atom].find((other) => other !== from && ring?.includes(other)) ?? this.bulkiest(atom, from);
      const smallest = SMALLEST_TRANS_RING[order === 2 ? "double" : "amide"];
      if (ring || order === 2) {
        const isCis = ring !== undefined && ring.length < smallest;
        return [{ atoms: [onward(b, c), b, c, onward(c, b)], isCis, isRequired: false }];
      }
      return [{ atoms: [oxygenAtB ?? onward(b, c), b, c, oxygenAtC ?? onward(c, b)], isCis: true, isRequired: false }];
    });
  }

  private isSecondRow(atom: number): boolean {
    return ["C", "N", "O"].includes(this.structure.atoms[atom].element);
  }

  /** The oxygen or sulfur of an acyl carbon whose `partner` makes it an amide, an ester or an acid. */
  private acylOxygen(carbon: number, partner: number): number | undefined {
    const { atoms } = this.structure;
    const isAcyl = atoms[carbon].element === "C" && ["N", "O", "S"].includes(atoms[partner].element);
    if (!isAcyl || this.unsaturation[partner] > 0) return undefined;
    return this.neighbours[carbon].find(
      (atom) => this.neighbours[atom].length === 1 && this.unsaturation[atom] === 1 && atoms[atom].element !== "N",
    );
  }

  /** The neighbour with the most heavy atoms close behind it. */
  private bulkiest(atom: number, except: number): number {
    const bulk = (first: number): number =>
      [...separationsFrom(this.neighbours, first, atom)]
        .filter(([other]) => this.structure.atoms[other].element !== "H")
        .reduce((total, [, separation]) => total + 4 ** -separation, 0);
    return this.neighbours[atom].filter((other) => other !== except).sort((a, b) => bulk(b) - bulk(a))[0];
  }
}
