// Takes the census of a molecule's conformers as its chains move.
import { CENSUS_GROUPS, makeRoom, record } from "../kernel/census.js";
import { nextStep } from "../kernel/ledger.js";
import type { RunState } from "../kernel/planned-model.js";
import type { Records } from "../kernel/record.js";

/** Of the snapshots of all chains in one stretch. */
const MOST_WORDS = 2 ** 23;

/** The most steps that the next stretch may have. The states at its end need no snapshot. */
export function stepsToCount({ ledger: { sampled, records }, compound }: RunState): number {
  if (!compound) return Infinity;
  const { next, period } = compound.schedule;
  const affordable = Math.max(next(sampled) - sampled, Math.floor(MOST_WORDS / records.length));
  return Math.min(affordable, period - (sampled % period));
}

/** After how many of the next `steps` steps the chains are counted. */
export function countedAfter({ ledger: { sampled }, compound }: RunState, steps: number): number[] {
  const after: number[] = [];
  const next = compound?.schedule.next ?? ((): number => Infinity);
  for (let step = next(sampled); step <= sampled + steps; step = next(step)) after.push(step - sampled);
  return after;
}

/** `records` are those of the ledger's chains from `from` on, `after` steps into the stretch. */
export function countChains(
  { planned, ledger, compound }: RunState,
  records: Records,
  from: number,
  after: number,
): void {
  const { basins, schedule } = compound!;
  const { spacing } = schedule;
  const place = {
    firstChain: ledger.firstChain + from,
    step: ledger.sampled + after,
    nextStep: nextStep(ledger) + after,
  };
  const chains = records.length / planned.layout.words;
  for (let chain = (spacing - (place.firstChain % spacing)) % spacing; chain < chains; chain += spacing) {
    const group = ((place.firstChain + chain) / spacing) % CENSUS_GROUPS;
    record(ledger.census!, basins, group, planned.conformationOf(records, chain, place));
  }
}

/** At the end of a stretch. */
export function tidyCensus({ ledger, compound }: RunState): void {
  if (compound && ledger.sampled % compound.schedule.period === 0) makeRoom(ledger.census!);
}
