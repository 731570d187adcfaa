// The CPU backend on worker threads.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { StartThreads } from "../backend/cpu/backend.js";
import { messageOf, RunError } from "../base/errors.js";
import type { JobOutput } from "../kernel/backend.js";
import type { Records } from "../kernel/record.js";

/** Fewer chains do not repay a thread's start. */
const CHAINS_PER_THREAD = 32;
const LARGEST_WAVE = 2 ** 15;
/** The build puts the worker beside this module. */
const WORKER_FILE = "./cpu-worker.js";

export const startThreads: StartThreads = (kernel, chains) => {
  const script = new URL(WORKER_FILE, import.meta.url);
  const lanes = Math.min(availableParallelism(), Math.floor(chains / CHAINS_PER_THREAD));
  if (lanes < 2 || !existsSync(script)) return undefined;

  let failure: unknown;
  const workers = Array.from({ length: lanes }, () => new Worker(script, { workerData: kernel, execArgv: [] }));
  for (const worker of workers) worker.on("error", (error) => (failure = error)).unref();
  const idle = [...workers];
  return {
    lanes,
    waveSize: Math.ceil(chains / lanes / Math.ceil(chains / lanes / LARGEST_WAVE)),
    async advance(job): Promise<JobOutput> {
      const worker = idle.pop()!;
      const records = job.records.slice();
      const reply = await new Promise<JobOutput & { records: Records }>((resolve, reject) => {
        const fail = (): void => reject(new RunError(`A worker thread failed: ${messageOf(failure)}`));
        if (failure) return fail();
        worker.once("exit", fail).once("message", (message) => (worker.off("exit", fail).unref(), resolve(message)));
        worker.ref();
        worker.postMessage({ ...job, records }, [records.buffer]);
      });
      job.records.set(reply.records);
      idle.push(worker);
      return reply;
    },
    dispose(): void {
      for (const worker of workers) void worker.terminate();
    },
  };
};
