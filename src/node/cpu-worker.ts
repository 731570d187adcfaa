import { parentPort } from "node:worker_threads";
import { type Chains, chainsOf, type CpuKernel } from "../backend/cpu/families.js";
import type { Job } from "../kernel/backend.js";

let chains: Chains;

parentPort!.on("message", async (message: Job | { kernel: CpuKernel }) => {
  if ("kernel" in message) {
    chains = await chainsOf(message.kernel);
    return parentPort!.postMessage(undefined);
  }
  // A copy, not a transfer: once a thread has given a buffer away, V8 checks its every access to a typed array.
  parentPort!.postMessage({ ...chains.advance(message), records: message.records });
});
