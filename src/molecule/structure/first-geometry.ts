// Coordinates for a structure that has none: sound and of the right stereoisomer, but not minimised.
import seedrandom from "seedrandom";
import { InputError } from "../../base/errors.js";
import type { Handedness } from "../chemistry/stereochemistry.js";
import { relaxSprings, type Spring } from "../geometry/embed.js";
import { faultsOf } from "./geometry-faults.js";
import { IdealShape, type Side } from "./ideal-shape.js";
import { separationsFrom, type Structure } from "./structure.js";

/** In nm. The springs are in units of it. */
const TYPICAL_BOND = 0.135;
const STIFFNESS = { bond: 2, angle: 1, requiredSide: 1, preferredSide: 0.4, contact: 0.1, spread: 0.002 };
/** How near two atoms may come, by how many of them are hydrogens. */
const CONTACT_DISTANCES = [2.2, 1.85, 1.55];
/** Atoms n bonds apart are nudged to √n times this, which unfolds chains and opens large rings. */
const SPREAD = 1.3;
const ITERATIONS = 300;
/** After `choosy` tries, a geometry that is sound will do even if it misses a preference. */
const TRIES = { choosy: 6, most: 24 };

/** x, y and z of each atom, in nm. `lengths` are those of the bonds. The same structure gives the same numbers. */
export function firstGeometry(structure: Structure, lengths: readonly number[]): number[] {
  const shape = new IdealShape(structure);
  const sides = shape.sides();
  const springs = springsOf(structure, shape, sides, lengths);
  const hands = handsOf(structure, shape.neighbours);
  const random = seedrandom("first geometry");

  let best: ({ coordinates: number[] } & ReturnType<typeof faultsOf>) | undefined;
  for (let tries = 1; tries <= TRIES.most; tries++) {
    const relaxed = relaxSprings(structure.atoms.length, springs, hands, random, ITERATIONS);
    const coordinates = relaxed.map((x) => x * TYPICAL_BOND);
    const { faults, blemishes } = faultsOf(structure, coordinates, lengths, sides);
    if (!best || (faults.length - best.faults.length || blemishes - best.blemishes) < 0) {
      best = { coordinates, faults, blemishes };
    }
    if (best.faults.length === 0 && (best.blemishes === 0 || tries >= TRIES.choosy)) return best.coordinates;
  }
  throw new InputError(
    `no 3D structure was found: in the best try, ${best!.faults[0]}. ` +
      "Check that the rings allow this stereochemistry, or give a 3D file with all hydrogens.",
  );
}

function springsOf(structure: Structure, shape: IdealShape, sides: Side[], lengths: readonly number[]): Spring[] {
  const { neighbours } = shape;
  const springs = new Map<number, Spring>();
  const keyOf = (a: number, b: number): number => Math.min(a, b) * neighbours.length + Math.max(a, b);
  // Of two springs between the same atoms, that through fewer bonds comes first and stays.
  const add = (a: number, b: number, length: number, stiffness: number, isContact = false): void => {
    if (a !== b && !springs.has(keyOf(a, b))) springs.set(keyOf(a, b), { a, b, length, stiffness, isContact });
  };
  const lengthOf = (a: number, b: number): number => springs.get(keyOf(a, b))!.length;

  structure.bonds.forEach(({ atoms: [a, b] }, bond) => add(a, b, lengths[bond] / TYPICAL_BOND, STIFFNESS.bond));
  neighbours.forEach((around, centre) => {
    for (const [i, a] of around.entries()) {
      for (const b of around.slice(0, i)) {
        const [r, s, angle] = [lengthOf(a, centre), lengthOf(centre, b), shape.angle(a, centre, b)];
        add(a, b, Math.hypot(r - s * Math.cos(angle), s * Math.sin(angle)), STIFFNESS.angle, around.length > 4);
      }
    }
  });
  for (const {
    atoms: [first, b, c, last],
    isCis,
    isRequired,
  } of sides) {
    for (const a of neighbours[b].filter((atom) => atom !== c)) {
      for (const d of neighbours[c].filter((atom) => atom !== b)) {
        const [r, s, atB, atC] = [lengthOf(a, b), lengthOf(c, d), shape.angle(a, b, c), shape.angle(b, c, d)];
        const isOnOneSide = ((a === first) === (d === last)) === isCis;
        const along = lengthOf(b, c) - r * Math.cos(atB) - s * Math.cos(atC);
        const across = r * Math.sin(atB) + (isOnOneSide ? -s : s) * Math.sin(atC);
        add(a, d, Math.hypot(along, across), isRequired ? STIFFNESS.requiredSide : STIFFNESS.preferredSide);
      }
    }
  }

  const isHydrogen = structure.atoms.map(({ element }) => Number(element === "H"));
  const spreading: Spring[] = [];
  for (const a of neighbours.keys()) {
    for (const [b, separation] of separationsFrom(neighbours, a)) {
      if (b > a) continue;
      const hydrogens = isHydrogen[a] + isHydrogen[b];
      add(a, b, CONTACT_DISTANCES[hydrogens], STIFFNESS.contact, true);
      if (separation > 3 && hydrogens === 0) {
        spreading.push({ a, b, length: SPREAD * Math.sqrt(separation), stiffness: STIFFNESS.spread, isContact: true });
      }
    }
  }
  return [...springs.values(), ...spreading];
}

/** Any three bonds of a centre span a volume of known sign. Asking for all four keeps it from turning inside out. */
function handsOf({ atoms }: Structure, neighbours: number[][]): Handedness[] {
  return atoms.flatMap(({ hand }, centre) => {
    if (!hand) return [];
    const [a, b, c, d] = neighbours[centre];
    const triples =
      d === undefined
        ? [[a, b, c]]
        : [
            [a, b, c],
            [a, d, b],
            [a, c, d],
            [b, d, c],
          ];
    return triples.map((triple) => ({ atoms: [centre, ...triple], sign: hand }));
  });
}
