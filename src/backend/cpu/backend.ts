import { compile } from "../../expression/emit-js.js";
import type { Backend, Runner } from "../../kernel/backend.js";
import { CpuChains } from "./chains.js";
import { type CompiledKernel, compileKernel } from "./compiled-kernel.js";

/** Starts a runner on other threads, or returns nothing where there are none to be had. */
export type StartThreads = (kernel: CompiledKernel, chains: number) => Runner | undefined;

export function cpuBackend(startThreads?: StartThreads): Backend {
  return {
    device: { backend: "cpu", name: "float64 JavaScript", software: true },
    RecordArray: Float64Array,
    async load(kernel, { chains }): Promise<Runner> {
      const compiled = compileKernel(kernel);
      return startThreads?.(compiled, chains) ?? onThisThread(compiled);
    },
    async evaluate(inputs, outputs, rows): Promise<Float64Array> {
      const evaluate = compile(inputs, outputs);
      const count = rows.length / inputs.length;
      const results = new Float64Array(count * outputs.length);
      for (let row = 0; row < count; row++) {
        evaluate(rows.subarray(row * inputs.length), results.subarray(row * outputs.length));
      }
      return results;
    },
    dispose(): void {},
  };
}

function onThisThread(kernel: CompiledKernel): Runner {
  const chains = new CpuChains(kernel);
  return { waveSize: 2 ** 16, lanes: 1, advance: async (job) => chains.advance(job), dispose(): void {} };
}
