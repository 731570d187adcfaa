// One thread of the CPU backend. It is sent a kernel, and then that kernel's jobs.
import { type Chains, chainsOf, type CpuKernel } from "../../src/backend/cpu/families.js";
import type { Job } from "../../src/kernel/backend.js";

let chains: Chains;

addEventListener("message", ({ data }: MessageEvent<Job | { kernel: CpuKernel }>) => {
  if (!("kernel" in data)) return postMessage({ ...chains.advance(data), records: data.records });
  chainsOf(data.kernel).then((loaded) => {
    chains = loaded;
    postMessage(undefined);
  }, reportError);
});
