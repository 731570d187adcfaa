import type { Backend, DeviceInfo } from "../../kernel/backend.js";
import { CheckedDevice } from "./device.js";
import { evaluateRows } from "./evaluate.js";
import { loadRunner } from "./runner.js";

/** `release` is called on disposal, and frees the device if it is ours. */
export function gpuBackend(device: GPUDevice, info: DeviceInfo, release: () => void): Backend {
  const gpu = new CheckedDevice(device);
  return {
    device: info,
    RecordArray: Float32Array,
    load: (kernel, options) => loadRunner(gpu, info.software, kernel, options),
    evaluate: (inputs, outputs, rows) => evaluateRows(gpu, inputs, outputs, rows),
    dispose: release,
  };
}
