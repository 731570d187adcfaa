// The whole potential: straight-line code for a small molecule, and loops over tables for a large one.
import { add, constant, type Node, sum, symbols, type TermGroup } from "../../expression/node.js";
import { sumOfTerms } from "../../expression/terms.js";
import { inOrder, substitute } from "../../expression/traverse.js";
import { CartesianGeometry, type Geometry } from "../geometry/geometry.js";
import { applyFormula, energyOf, type Interaction } from "./interactions.js";

/** The most operations to unroll. Past it, a shader takes longer to compile than unrolling saves. */
export const MAX_UNROLLED_NODES = 8000;

/** No pair takes fewer operations, so a count of pairs can rule out unrolling before any graph is built. */
const LEAST_NODES_PER_PAIR = 12;

/** The sum of all interactions. They move into tables, the most numerous kinds first, until the rest fits `budget`. */
export function buildPotential(geometry: Geometry, interactions: readonly Interaction[], budget: number): Node {
  // Pairs go first, then dihedrals, angles and bonds. What is a variable itself needs no positions, and stays.
  const stageOf = ({ form, atoms }: Interaction): number =>
    form === "pair" ? 1 : geometry.variable(atoms) ? Infinity : 6 - atoms.length;
  const lastStage = 4;
  const pairCount = interactions.filter(({ form }) => form === "pair").length;

  for (let stage = pairCount * LEAST_NODES_PER_PAIR > budget ? 1 : 0; ; stage++) {
    const unrolled = interactions.filter((interaction) => stageOf(interaction) > stage);
    const tabled = interactions.filter((interaction) => stageOf(interaction) <= stage);
    const potential = add(sum(unrolled.map((each) => energyOf(geometry, each))), loopedSum(geometry, tabled));
    const operations = inOrder([potential]).filter(({ args }) => args.length > 0).length;
    // Beside a loop over pairs, a few more loops cost little time and shorten the compilation.
    if (stage === lastStage || operations <= (stage === 0 ? budget : budget / 2)) return potential;
  }
}

/** The sum of the interactions as loops over the atoms' positions, with one table for each kind. */
export function loopedSum(geometry: Geometry, interactions: readonly Interaction[]): Node {
  if (interactions.length === 0) return sum([]);
  const groups = new Map<string, TermGroup>();
  let atomCount = 0;
  for (const interaction of interactions) {
    const { form, atoms, parameters } = interaction;
    const key = `${form} ${atoms.length}`;
    if (!groups.has(key)) groups.set(key, emptyGroup(interaction));
    groups.get(key)!.rows.push({ starts: atoms.map((atom) => 3 * atom), parameters: [...parameters] });
    atomCount = Math.max(atomCount, ...atoms.map((atom) => atom + 1));
  }
  const positions = Array.from({ length: atomCount }, (_, atom) => geometry.position(atom));
  return sumOfTerms(positions.flat(), [...groups.values()].map(withoutZeroParameters));
}

function emptyGroup({ form, atoms, parameters: values }: Interaction): TermGroup {
  const sites = atoms.map(() => symbols(3));
  const parameters = symbols(values.length);
  const body = applyFormula(form, new CartesianGeometry(sites.flat()), [...atoms.keys()], parameters);
  return { sites, parameters, body, rows: [] };
}

/** A parameter that is 0 in every row, such as the charges of an alkane, drops out of the table and the body. */
function withoutZeroParameters({ sites, parameters, body, rows }: TermGroup): TermGroup {
  const isUsed = parameters.map((_, p) => rows.some((row) => row.parameters[p] !== 0));
  const used = <T>(list: T[]): T[] => list.filter((_, p) => isUsed[p]);
  const replacements = parameters.map((parameter, p) => (isUsed[p] ? parameter : constant(0)));
  return {
    sites,
    parameters: used(parameters),
    body: substitute([body], parameters, replacements)[0],
    rows: rows.map((row) => ({ starts: row.starts, parameters: used(row.parameters) })),
  };
}
