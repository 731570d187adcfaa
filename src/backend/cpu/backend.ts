import { compile } from "../../expression/emit-js.js";
import type { Backend } from "../../kernel/backend.js";
import { cpuKernelOf } from "./families.js";
import { cpuRunner } from "./threads.js";

export function cpuBackend(): Backend {
  return {
    device: { backend: "cpu", name: "float64 JavaScript", software: true },
    RecordArray: Float64Array,
    load: async (kernel, { chains }) => cpuRunner(cpuKernelOf(kernel), chains),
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
