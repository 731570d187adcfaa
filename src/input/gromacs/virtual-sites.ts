import type { VirtualSite } from "../../molecule/topology.js";
import type { Particle } from "./atoms.js";
import { radians } from "./bonded-functions.js";
import type { Interaction } from "./bonded-terms.js";
import { atomAt, atomsAt, errorAt, functionTypeAt, numberAt, numbersEnd, parametersAt, type Line } from "./line.js";
import { linesOf, type Section, SITE_SECTIONS } from "./sections.js";

type Placement<Site = VirtualSite> = Site extends unknown ? Omit<Site, "atom" | "from"> : never;

interface Construction {
  parameters: string[];
  place: (values: number[]) => Placement;
}

const average = (...weights: number[]): Placement => ({ kind: "average", weights });
const along = (distance: number, ...weights: number[]): Placement => ({ kind: "along", weights, distance });

/** By the number of atoms that build the site, and then by function. */
const CONSTRUCTIONS: Record<number, Record<number, Construction>> = {
  1: { 1: { parameters: [], place: () => average(1) } },
  2: {
    1: { parameters: ["a"], place: ([a]) => average(1 - a, a) },
    2: { parameters: ["the distance"], place: ([d]) => along(d, 1) },
  },
  3: {
    1: { parameters: ["a", "b"], place: ([a, b]) => average(1 - a - b, a, b) },
    2: { parameters: ["a", "the distance"], place: ([a, d]) => along(d, 1 - a, a) },
    3: {
      parameters: ["the angle", "the distance"],
      place: ([angle, d]) => ({
        kind: "in-plane",
        along: d * Math.cos(radians(angle)),
        across: d * Math.sin(radians(angle)),
      }),
    },
    4: { parameters: ["a", "b", "c"], place: ([a, b, c]) => ({ kind: "out-of-plane", a, b, c }) },
  },
  4: { 1: { parameters: ["a", "b", "the distance"], place: ([a, b, d]) => along(d, 1 - a - b, a, b) } },
};

const REAL_HYDROGENS = "If the sites stand for hydrogens, write the topology with gmx pdb2gmx -vsite none.";

/** In an order in which each site comes after those that it is built from. */
export function readVirtualSites(sections: Section[], particles: Particle[]): VirtualSite[] {
  const waiting = new Map<number, { site: VirtualSite; line: Line }>();
  SITE_SECTIONS.forEach((name, index) => {
    for (const line of linesOf(sections, name)) {
      const site = name.endsWith("n") ? readCentre(line, particles) : readSite(line, index + 1, particles.length);
      if (waiting.has(site.atom)) throw errorAt(line, `site ${site.atom + 1} is built twice. Remove one of its lines.`);
      waiting.set(site.atom, { site, line });
    }
  });
  particles.forEach((particle, atom) => checkMass(particle, waiting.has(atom)));

  const sites: VirtualSite[] = [];
  while (waiting.size > 0) {
    const all = [...waiting.values()];
    const ready = all.find(({ site }) => !site.from.some((atom) => waiting.has(atom)));
    if (!ready) throw errorAt(all[0].line, "the virtual sites are built from one another. Build one from atoms.");
    sites.push(ready.site);
    waiting.delete(ready.site.atom);
  }
  return sites;
}

function readSite(line: Line, count: number, atomCount: number): VirtualSite {
  const [atom, ...from] = atomsAt(line, count + 1, atomCount);
  const choices = CONSTRUCTIONS[count];
  const construction = choices[Number(line.fields[count + 1] ?? 1)];
  if (!construction) {
    const known = Object.keys(choices).join(", ");
    throw errorAt(
      line,
      `a site on ${count} atoms with this function is not supported, only ${known}. ${REAL_HYDROGENS}`,
    );
  }
  const { parameters, place } = construction;
  if (parameters.length > 0 && numbersEnd(line, count + 2) <= count + 2) {
    throw errorAt(line, `this site has no parameters. Give ${parameters.join(", ")}. ${REAL_HYDROGENS}`);
  }
  return { atom, from, ...place(parametersAt(line, count + 2, parameters)) };
}

/** Of geometry (function 1), of mass (2), or with a weight after each atom (3). */
function readCentre(line: Line, particles: Particle[]): VirtualSite {
  const functionType = functionTypeAt(line, 1);
  if (![1, 2, 3].includes(functionType)) throw errorAt(line, `there is no function ${functionType}. Use 1, 2 or 3.`);
  const [from, weights]: number[][] = [[], []];
  const end = numbersEnd(line, 2);
  for (let column = 2; column < end; column++) {
    const atom = atomAt(line, column, particles.length);
    from.push(atom);
    if (functionType === 3) weights.push(numberAt(line, ++column, "a weight"));
    else weights.push(functionType === 2 ? particles[atom].atom.mass : 1);
  }
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (!(total > 0 && total < Infinity))
    throw errorAt(line, "the site's atoms have no weight. List them after the function.");
  return { atom: atomAt(line, 0, particles.length), from, kind: "average", weights: weights.map((x) => x / total) };
}

function checkMass({ atom: { name, mass }, type, line }: Particle, isSite: boolean): void {
  if (isSite) {
    if (mass !== 0) throw errorAt(line, `the virtual site ${name} has a mass of ${mass}. Give 0 in column 8.`);
  } else if (type.particle !== "A") {
    throw errorAt(
      line,
      `${name} has the type of a virtual site, and nothing builds it. Add its [ virtual_sites ] line.`,
    );
  } else if (mass <= 0) {
    throw errorAt(line, `atom ${name} has a mass of ${mass}. Give a positive mass in column 8.`);
  }
}

/**
 * Whether grompp drops a bond, angle or dihedral as fixed by a site's construction. That takes a term on nothing but
 * sites of one frame and its atoms, and for a bond or an angle also a frame that cannot change its shape.
 */
export function isFixedBySites({ atoms }: Interaction, sites: VirtualSite[], constraints: Interaction[]): boolean {
  const own = sites.filter((site) => atoms.includes(site.atom));
  if (own.length === 0) return false;
  const [{ from }] = own;
  const isIn = (frame: number[]) => (atom: number) => frame.includes(atom) || own.some((site) => site.atom === atom);
  const hasOneFrame = own.every((site) => site.from.length === from.length && site.from.every(isIn(from)));
  if (!hasOneFrame || !atoms.every(isIn(from))) return false;
  if (atoms.length === 4) return true;
  const kinds = atoms.length === 2 ? ["along", "in-plane"] : ["in-plane"];
  if (own.every((site) => kinds.includes(site.kind) && from.length > 2) && atoms.every(isIn(from.slice(0, 2))))
    return true;
  const isRigid = (atom: number, next: number): boolean =>
    constraints.some((constraint) => constraint.atoms.includes(atom) && constraint.atoms.includes(next));
  return from.every((atom, i) => isRigid(atom, from[(i + 1) % from.length]));
}
