import { parentPort, workerData } from "node:worker_threads";
import type { Job } from "../kernel/backend.js";
import { chainsOf } from "../backend/cpu/families.js";

const chains = chainsOf(workerData);

parentPort!.on("message", (job: Job) => {
  // A copy, not a transfer: once a thread has given a buffer away, V8 checks its every access to a typed array.
  parentPort!.postMessage({ ...chains.advance(job), records: job.records });
});
