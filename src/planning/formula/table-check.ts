// A table in another convention is read without a fault, and then steers the chains away from the model's wells.
import { percent } from "../../analysis/phrases.js";
import { total } from "../../analysis/statistics/moments.js";
import type { SlowVariable, Warning } from "../../model/model.js";

/** Tables that are only approximate share far more of their mass with the model than this. */
const LEAST_OVERLAP = 0.25;
/** Enough for a mended table to name the cause. */
const GOOD_OVERLAP = 0.6;

interface Slip {
  undo: (mass: number[]) => number[];
  needsPeriod?: boolean;
  remedy: (name: string) => string;
}

const SLIPS: Slip[] = [
  {
    undo: (mass) => mass.map((_, bin) => mass[(bin + Math.floor(mass.length / 2)) % mass.length]),
    needsPeriod: true,
    remedy: (name) =>
      `It fits once ${name} is shifted by half a period. Check where each has its zero, such as at trans or at cis.`,
  },
  {
    undo: (mass) => mass.toReversed(),
    remedy: (name) => `It fits once it is mirrored. Check the sign of ${name}.`,
  },
];

/** From the mass that the tables and the model give to the same bins of one variable. */
export function tableMismatch({ name, periodic }: SlowVariable, ofTable: number[], ofModel: number[]): Warning[] {
  const [table, model] = [ofTable, ofModel].map(normalised);
  const overlap = (mass: number[]): number => total(mass.map((share, bin) => Math.min(share, model[bin])));
  // A table that was flattened on purpose overlaps little too, but it does not shun the model's wells.
  const shunsWells = table.length * total(table.map((share, bin) => share * model[bin])) < 0.9;
  if (!(overlap(table) < LEAST_OVERLAP && shunsWells)) return [];
  const slip = SLIPS.find(({ undo, needsPeriod }) => (periodic || !needsPeriod) && overlap(undo(table)) > GOOD_OVERLAP);
  const remedy = slip?.remedy(name) ?? "Check its columns, its unit and its sign: a bias is minus the free energy.";
  const message =
    `The free-energy table and the model have only ${percent(overlap(table))} of their mass in ${name} in common, ` +
    `so the chains are steered away from the wells. ${remedy}`;
  return [{ code: "table-mismatch", message }];
}

function normalised(mass: number[]): number[] {
  const sum = total(mass);
  return mass.map((share) => share / sum);
}
