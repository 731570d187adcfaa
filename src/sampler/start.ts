// Loads a kernel, and gives it chains to run: new ones, or those of an earlier run.
import type { Runner } from "../kernel/backend.js";
import { Books, createLedger, type Slice } from "../kernel/ledger.js";
import type { Pause } from "./control.js";
import { Connection } from "../backend/connection.js";
import { eachWave } from "../kernel/jobs.js";
import type { PlannedModel, RunState } from "../kernel/planned-model.js";

export interface Started {
  state: RunState;
  runner: Runner;
}

export async function startChains(
  planned: PlannedModel,
  slice: Slice,
  connection: Connection,
  pause: Pause,
): Promise<Started> {
  const { layout, counting, model } = planned;
  const shape = { layout, counters: counting.counters, slow: model.slow.length };
  const ledger = createLedger(slice, shape, await connection.open(planned.kernel.kind), "staged");
  const { state, runner } = await resumeChains({ planned, ledger }, connection, pause);
  const books = new Books(ledger, layout);
  try {
    await eachWave(runner, ledger.chains, async (from, to) => {
      await planned.giveBirth(ledger, from, to, runner);
      books.discard(from, to);
      await pause("compiling");
    });
  } catch (error) {
    runner.dispose();
    throw error;
  }
  return { state, runner };
}

/** It takes the state over, on any backend. */
export async function resumeChains(state: RunState, connection: Connection, pause: Pause): Promise<Started> {
  const { planned, ledger } = state;
  const { RecordArray, device } = await connection.open(planned.kernel.kind);
  if (!(ledger.records instanceof RecordArray)) ledger.records = new RecordArray(ledger.records as ArrayLike<number>);
  await pause("compiling");
  const { compact, timePasses } = connection.options;
  const schedule = planned.onlySchedule ?? connection.options.schedule ?? ledger.schedule;
  const runner = await connection.load(planned.kernel, { chains: ledger.chains, schedule, compact, timePasses });
  Object.assign(ledger, { device, schedule });
  return { state, runner };
}
