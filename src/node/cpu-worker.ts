import { parentPort, workerData } from "node:worker_threads";
import { CpuChains } from "../backend/cpu/chains.js";
import type { Job } from "../kernel/backend.js";

const chains = new CpuChains(workerData);

parentPort!.on("message", (job: Job) => {
  // A copy, not a transfer: once a thread has given a buffer away, V8 checks its every access to a typed array.
  parentPort!.postMessage({ ...chains.advance(job), records: job.records });
});
