// Each chain's statistics as a table. A large ensemble is read in slices, since the whole table would rival its ledger.
import { csvLine } from "./csv.js";
import type { NpzArray } from "./npz.js";
import { type ChainStatistics, chainStatistics } from "../analysis/chain-statistics.js";
import { booksOf } from "./checkpoint/layout.js";
import type { RunState } from "../kernel/planned-model.js";

const SLICE_CHAINS = 2 ** 13;

/** One row for each chain, under a header. */
export function formatChainsCsv(statistics: ChainStatistics): string {
  return csvLine([...columnsOf(statistics).keys()]) + csvRows(statistics);
}

export function* chainsCsvParts(state: RunState): Generator<string> {
  for (const slice of slicesOf(state))
    yield slice.firstChain === state.ledger.firstChain ? formatChainsCsv(slice) : csvRows(slice);
}

export function chainArrays(state: RunState): NpzArray[] {
  const pieces = function* (name: string): Generator<Float64Array> {
    // A column needs no observable but its own.
    const observables = state.planned.observables.filter((observable) => name.startsWith(observable.name));
    for (const slice of slicesOf(state, observables)) yield columnsOf(slice).get(name)!;
  };
  const names = columnsOf(chainStatistics(state.planned.observables, booksOf(state, 0, 1))).keys();
  return [...names].map((name) => ({ name, shape: [state.ledger.chains], pieces: pieces(name) }));
}

function* slicesOf(state: RunState, observables = state.planned.observables): Generator<ChainStatistics> {
  const { chains } = state.ledger;
  for (let from = 0; from < chains; from += SLICE_CHAINS)
    yield chainStatistics(observables, booksOf(state, from, Math.min(chains, from + SLICE_CHAINS)));
}

function columnsOf(statistics: ChainStatistics): Map<string, Float64Array> {
  const { firstChain, macroAccepted, reconstructions, microAccepted, observables } = statistics;
  return new Map([
    ["chain", macroAccepted.map((_, i) => firstChain + i)],
    ["macro_accepted", macroAccepted],
    ["reconstructions", reconstructions],
    ["micro_accepted", microAccepted],
    ...[...observables].flatMap(([name, { mean, variance }]): [string, Float64Array][] => [
      [`${name}_mean`, mean],
      [`${name}_variance`, variance],
    ]),
  ]);
}

function csvRows(statistics: ChainStatistics): string {
  const columns = [...columnsOf(statistics).values()];
  return Array.from(columns[0], (_, row) => csvLine(columns.map((column) => column[row]))).join("");
}
