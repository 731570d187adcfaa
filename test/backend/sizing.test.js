import { expect, test } from "vitest";
import { sizeFor } from "../../src/backend/gpu/formula/sizing.js";
import { createSampler } from "../../src/node/index.js";

const LIMITS = {
  maxComputeInvocationsPerWorkgroup: 256,
  maxComputeWorkgroupSizeX: 256,
  maxComputeWorkgroupsPerDimension: 65_535,
  maxStorageBufferBindingSize: 2 ** 27,
  maxBufferSize: 2 ** 28,
};

test("llvmpipe's loop budget and wave size hold for it alone", async () => {
  const sampler = await createSampler("three-atom", { backend: "cpu", chains: 2, warmup: 0, proposal: "independent" });
  const { kernel } = sampler.state().planned;
  sampler.dispose();
  const sizeOn = (name, software, macroSteps = 1) =>
    sizeFor({ ...kernel, macroSteps }, { schedule: "fused", chains: 2 ** 17 }, LIMITS, { name, software });

  expect(sizeOn("llvmpipe", true).waveSize).toBe(2 ** 16);
  expect(sizeOn("llvmpipe", true).burst).toBeLessThan(5000);
  expect(() => sizeOn("llvmpipe", true, 30_000)).toThrow(/llvmpipe's limit/);
  for (const other of [
    ["SwiftShader", true],
    ["nvidia ampere", false],
  ]) {
    expect(sizeOn(...other).waveSize).toBe(2 ** 17);
    expect(sizeOn(...other).burst).toBeGreaterThan(1e6);
    expect(sizeOn(...other, 30_000).burst).toBeGreaterThan(1);
  }
});
