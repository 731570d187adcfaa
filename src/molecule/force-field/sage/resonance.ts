// Formal charges as the charge network was trained on them: averaged over the resonance forms with the fewest
// charges (Gilson, Gilson and Potter's scheme), so that the two oxygens of a carboxylate look alike.
import { InputError } from "../../../base/errors.js";
import { groupsOf, type Link, linksOf, type Structure } from "../../structure/structure.js";

interface Form {
  charges: number[];
  orders: number[];
}

/** By element, charge and sorted bond orders. A donor that gives up its lone pair becomes an acceptor. */
const DONORS = new Set(["O -1 1", "S -1 1", "N 0 111", "N -1 11", "N -1 2"]);
const ACCEPTORS = new Set(["O 0 2", "S 0 2", "N 1 112", "N 0 12", "N 0 3"]);
/** The search goes through forms with up to this many charges more than the best. */
const DETOUR = 2;
const MAX_STEPS = 2e7;

export function averageFormalCharges(structure: Structure): number[] {
  const { atoms, bonds } = structure;
  const links = linksOf(structure);
  const drawn: Form = { charges: atoms.map(({ charge }) => charge), orders: bonds.map(({ order }) => order) };
  const kindOf = (atom: number, { charges, orders }: Form): string =>
    `${atoms[atom].element} ${charges[atom]} ${links[atom]
      .map(({ bond }) => orders[bond])
      .sort()
      .join("")}`;
  const isSite = (atom: number): boolean => DONORS.has(kindOf(atom, drawn)) || ACCEPTORS.has(kindOf(atom, drawn));
  const isConjugated = (atom: number): boolean =>
    isSite(atom) || links[atom].some(({ bond }) => drawn.orders[bond] > 1);

  const averages = [...drawn.charges];
  const conjugated = bonds.map((bond) => bond.atoms).filter((ends) => ends.every(isConjugated));
  for (const system of groupsOf(atoms.length, conjugated)) {
    const sites = system.filter(isSite);
    if (sites.every((atom) => drawn.charges[atom] === 0)) continue;
    const forms = bestForms(drawn, sites, links, (atom, form) => DONORS.has(kindOf(atom, form)));
    for (const atom of sites)
      averages[atom] = forms.reduce((sum, { charges }) => sum + charges[atom], 0) / forms.length;
  }
  return averages;
}

/** Forms that differ only in their bonds count as one. */
function bestForms(
  drawn: Form,
  sites: number[],
  links: Link[][],
  isDonor: (atom: number, form: Form) => boolean,
): Form[] {
  const keyOf = (charges: number[]): string => sites.map((atom) => charges[atom]).join();
  const costOf = (charges: number[]): number => sites.filter((atom) => charges[atom] !== 0).length;
  const forms = new Map([[keyOf(drawn.charges), drawn]]);
  let lowest = costOf(drawn.charges);
  let steps = 0;

  for (const form of forms.values()) {
    const acceptors = new Set(sites.filter((atom) => !isDonor(atom, form)));
    for (const donor of sites.filter((atom) => !acceptors.has(atom))) {
      for (const path of alternatingPaths(donor, links, form.orders)) {
        if ((steps += path.length) > MAX_STEPS) {
          throw new InputError("the molecule has too many resonance forms to be given charges. Give a topology.");
        }
        const end = path.at(-1)!.atom;
        if (!acceptors.has(end)) continue;
        const charges = form.charges.with(donor, form.charges[donor] + 1).with(end, form.charges[end] - 1);
        if (costOf(charges) > lowest + DETOUR || forms.has(keyOf(charges))) continue;
        const orders = [...form.orders];
        path.forEach(({ bond }, i) => (orders[bond] += i % 2 ? -1 : 1));
        forms.set(keyOf(charges), { charges, orders });
        lowest = Math.min(lowest, costOf(charges));
      }
    }
  }
  return [...forms.values()].filter(({ charges }) => costOf(charges) === lowest);
}

/** The paths of an even number of bonds whose orders go up and down by one in turn. */
function* alternatingPaths(start: number, links: Link[][], orders: number[], path: Link[] = []): Generator<Link[]> {
  const isRising = path.length % 2 === 1;
  for (const link of links[path.at(-1)?.atom ?? start]) {
    if (path.length > 0 && orders[link.bond] !== orders[path[0].bond] + Number(isRising)) continue;
    if (link.atom === start || path.some(({ atom }) => atom === link.atom)) continue;
    if (isRising) yield [...path, link];
    yield* alternatingPaths(start, links, orders, [...path, link]);
  }
}
