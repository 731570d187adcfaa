// Finds something to run on: a hardware adapter, else a software one, else the CPU.
import { platform } from "#platform";
import { cpuBackend } from "./cpu/backend.js";
import { InputError, messageOf, RunError } from "../base/errors.js";
import type { Backend, DeviceInfo, Schedule } from "../kernel/backend.js";
import type { Kernel } from "../kernel/families.js";

declare global {
  // TypeScript 5 has no WebGPU types, and a reference to @webgpu/types would clash with those of TypeScript 6.
  interface GPUDevice {
    label: string;
  }
}

/** Where and how the chains run, which changes no random number. */
export interface DeviceOptions {
  schedule?: Schedule;
  /** `"webgpu"` fails rather than fall back to the CPU. */
  backend?: "auto" | "webgpu" | "cpu";
  /** Part of an adapter's name, in any case. */
  adapter?: string;
  /** A device of your own. It is left alive. */
  device?: GPUDevice;
  /** Whether the staged schedule rebuilds only the chains that passed the macro test. By default, when that pays. */
  compact?: boolean;
  /** Reports the time in each pass, where the adapter has timestamp queries. This slows the run. */
  timePasses?: boolean;
}

export interface OpenDevice {
  device: GPUDevice;
  info: DeviceInfo;
  /** Destroys the device. Until then Node does not exit. */
  dispose(): void;
}

const SOFTWARE_NAMES = ["llvmpipe", "SwiftShader", "lavapipe", "softpipe", "Basic Render Driver"];

const fullName = ({ vendor, architecture, device, description }: GPUAdapterInfo): string =>
  [vendor, architecture, device, description].filter(Boolean).join(" ");
const mentions = (info: GPUAdapterInfo, text: string): boolean =>
  fullName(info).toLowerCase().includes(text.toLowerCase());

function describe(info: GPUAdapterInfo): DeviceInfo {
  // llvmpipe does not call itself a fallback adapter.
  const software = SOFTWARE_NAMES.find((name) => mentions(info, name));
  return {
    backend: "webgpu",
    name: software ?? (fullName(info) || "unnamed adapter"),
    software: Boolean(software ?? info.isFallbackAdapter),
  };
}

/** Every adapter that can be found, and then the CPU backend. */
export async function listDevices(): Promise<DeviceInfo[]> {
  const found = new Map<string, DeviceInfo>();
  for await (const { adapter } of platform.adapters()) found.set(describe(adapter.info).name, describe(adapter.info));
  return [...[...found.values()].sort((a, b) => +a.software - +b.software), cpuBackend().device];
}

export function adapterAdvice(): string {
  return platform.advice();
}

/** A device for several runs to share. `adapter` is part of an adapter's name, in any case. */
export async function openDevice({ adapter }: Pick<DeviceOptions, "adapter"> = {}): Promise<OpenDevice> {
  const found = await findDevice(adapter);
  if (!found) throw new RunError(`No WebGPU adapter was found. ${platform.advice()}`);
  return found;
}

async function findDevice(wanted: string | undefined): Promise<OpenDevice | undefined> {
  const others = new Set<string>();
  let failure: unknown;
  for await (const found of platform.adapters()) {
    const { adapter } = found;
    if (wanted !== undefined && !mentions(adapter.info, wanted)) {
      others.add(describe(adapter.info).name);
      continue;
    }
    try {
      const requiredFeatures: GPUFeatureName[] = adapter.features.has("timestamp-query") ? ["timestamp-query"] : [];
      const device = await adapter.requestDevice({ requiredFeatures });
      const dispose = (): void => {
        device.destroy();
        found.owner = undefined;
      };
      return { device, info: describe(adapter.info), dispose };
    } catch (error) {
      failure = error;
    }
  }
  if (wanted === undefined) return undefined;
  if (failure) throw new RunError(`The adapter "${wanted}" gave no device: ${messageOf(failure)}`);
  const remedy = others.size > 0 ? `Choose from: ${[...others].join(", ")}.` : platform.advice();
  throw new InputError(`no adapter's name contains "${wanted}". ${remedy}`, { key: "adapter" });
}

/** @internal `family` is that of the kernel that is to run. */
export async function openBackend(
  { backend = "auto", adapter, device }: DeviceOptions,
  family: Kernel["kind"] = "formula",
): Promise<{ backend: Backend; notes: string[] }> {
  if (backend === "cpu") return { backend: cpuBackend(), notes: [] };
  const borrowed = device && { device, info: describe(device.adapterInfo), dispose(): void {} };
  const found = borrowed ?? (await (backend === "webgpu" ? openDevice({ adapter }) : findDevice(adapter)));
  // A software adapter is several times slower at a force field than SIMD on the same cores.
  if (
    family === "molecule" &&
    backend === "auto" &&
    adapter === undefined &&
    !device &&
    found?.info.software !== false
  ) {
    found?.dispose();
    return { backend: cpuBackend({ simd: true }), notes: [] };
  }
  if (!found) {
    return {
      backend: cpuBackend(),
      notes: [`No WebGPU adapter was found, so this ran on the CPU. ${platform.advice()}`],
    };
  }
  const { gpuBackend } = await import("./gpu/backend.js");
  return { backend: gpuBackend(found.device, found.info, found.dispose), notes: [] };
}
