// WebGPU adapters from Dawn, with nothing for the user to set.
import { existsSync } from "node:fs";
import { messageOf } from "../base/errors.js";

interface Stack {
  flags: string[];
  request: GPURequestAdapterOptions;
  /** Defaults that the driver reads while Dawn looks for adapters. */
  environment: Record<string, string>;
}

const SWIFTSHADER_MANIFESTS = ["/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"].map(
  (folder) => `${folder}/vk_swiftshader_icd.json`,
);
const GPU_DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];

function stacks(): Stack[] {
  const native: Stack = { flags: [], request: { powerPreference: "high-performance" }, environment: {} };
  const lowPower: Stack = { ...native, request: { powerPreference: "low-power" } };
  if (process.platform !== "linux") return [native, lowPower];
  // OpenGL ES reaches a GPU that has no Vulkan driver, and otherwise Mesa's llvmpipe.
  const openGl: Stack = {
    flags: ["backend=opengles"],
    request: { featureLevel: "compatibility" },
    environment: { EGL_PLATFORM: "surfaceless" },
  };
  const llvmpipe: Stack = { ...openGl, environment: { ...openGl.environment, LIBGL_ALWAYS_SOFTWARE: "1" } };
  const swiftShader = SWIFTSHADER_MANIFESTS.filter(existsSync)
    .slice(0, 1)
    .map((manifest): Stack => ({
      flags: ["backend=vulkan"],
      request: {},
      environment: { VK_ICD_FILENAMES: manifest },
    }));
  // Dawn complains on standard error about each stack that fails, so the unlikely ones come last.
  return GPU_DEVICE_FILES.some(existsSync)
    ? [native, lowPower, openGl, llvmpipe, ...swiftShader]
    : [openGl, ...swiftShader, native];
}

let loadFailure: string | undefined;

export async function* dawnAdapters(): AsyncIterable<{ adapter: GPUAdapter; owner: GPU }> {
  const dawn = await import("webgpu").catch((error: unknown) => void (loadFailure = messageOf(error).split("\n")[0]));
  for (const { flags, request, environment } of dawn ? stacks() : []) {
    const added = Object.keys(environment).filter((name) => process.env[name] === undefined);
    for (const name of added) process.env[name] = environment[name];
    const owner = dawn!.create(flags);
    const adapter = await owner.requestAdapter(request).catch(() => null);
    for (const name of added) delete process.env[name];
    if (adapter) yield { adapter, owner };
  }
}

export function dawnAdvice(): string {
  if (loadFailure)
    return `Dawn's binary did not load (${loadFailure}). Reinstall on a system that the webgpu package supports.`;
  return "Install your GPU's driver, or a software adapter: on Debian or Ubuntu, apt-get install libegl1 libgles2 libgl1-mesa-dri.";
}
