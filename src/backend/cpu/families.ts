// Each family's kernel as plain data, which a thread can be sent, and the code that runs it.
import { type CompiledKernel, compileKernel } from "./formula/compiled-kernel.js";
import type { Job, JobOutput } from "../../kernel/backend.js";
import type { Kernel } from "../../kernel/families.js";
import { CpuChains } from "./formula/chains.js";
import { type CompiledMolecule, compileMolecule } from "./molecule/compiled-molecule.js";

/** `chainsPerThread` is the fewest that repay a thread's start. */
export type CpuKernel = CompiledKernel | CompiledMolecule;

export function cpuKernelOf(kernel: Kernel, simd: boolean): CpuKernel {
  switch (kernel.kind) {
    case "formula":
      return compileKernel(kernel);
    case "molecule":
      return compileMolecule(kernel, simd);
  }
}

export interface Chains {
  advance(job: Job): JobOutput;
}

export async function chainsOf(kernel: CpuKernel): Promise<Chains> {
  switch (kernel.kind) {
    case "formula":
      return new CpuChains(kernel);
    case "molecule":
      return new (await import("./molecule/ladders.js")).CpuLadders(kernel);
  }
}
