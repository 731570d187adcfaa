// Each family's kernel as plain data, which a thread can be sent, and the code that runs it.
import { type CompiledKernel, compileKernel } from "./formula/compiled-kernel.js";
import type { Job, JobOutput } from "../../kernel/backend.js";
import type { Kernel } from "../../kernel/families.js";
import { CpuChains } from "./formula/chains.js";

/** `chainsPerThread` is the fewest that repay a thread's start. */
export type CpuKernel = CompiledKernel;

export function cpuKernelOf(kernel: Kernel): CpuKernel {
  switch (kernel.kind) {
    case "formula":
      return compileKernel(kernel);
  }
}

export function chainsOf(kernel: CpuKernel): { advance(job: Job): JobOutput } {
  switch (kernel.kind) {
    case "formula":
      return new CpuChains(kernel);
  }
}
