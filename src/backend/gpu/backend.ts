import type { Backend, DeviceInfo, Runner } from "../../kernel/backend.js";
import { CheckedDevice } from "./device.js";
import { evaluateRows } from "./evaluate.js";
import { loadRunner } from "./runner.js";
import { formulaProgram } from "./formula/compose.js";

/** `release` is called on disposal, and frees the device if it is ours. */
export function gpuBackend(device: GPUDevice, info: DeviceInfo, release: () => void): Backend {
  const gpu = new CheckedDevice(device);
  return {
    device: info,
    RecordArray: Float32Array,
    async load(kernel, options): Promise<Runner> {
      switch (kernel.kind) {
        case "formula":
          return loadRunner(gpu, formulaProgram(kernel, options, device.limits, info), options, info);
        case "molecule": {
          const { moleculeProgram } = await import("./molecule/compose.js");
          return loadRunner(gpu, moleculeProgram(kernel, options, device.limits, info), options, info);
        }
      }
    },
    evaluate: (inputs, outputs, rows) => evaluateRows(gpu, inputs, outputs, rows),
    dispose: release,
  };
}
