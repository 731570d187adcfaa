import fc from "fast-check";
import { expect, test } from "vitest";
import shader from "../../shaders/philox.wgsl?raw";
import { philox } from "../../src/kernel/philox.js";
import { logUniform } from "../../src/kernel/variates.js";
import { Stream } from "../../src/kernel/formula/stream.js";
import { BufferSet, CheckedDevice, mapped, USAGE } from "../../src/backend/gpu/device.js";
import { openDevice } from "../../src/node/index.js";
import { ADAPTERS } from "../support/backends.js";
import { SIGMAS } from "../support/statistics.js";

// Random123's known answers for Philox4x32-10: counter and key, then the result.
const KNOWN = [
  ["0 0 0 0 0 0", "6627e8d5 e169c58d bc57ac4c 9b00dbd8"],
  ["ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff", "408f276d 41c83b0e a20bc7c6 6d5451fd"],
  ["243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1"],
].map((pair) => pair.map((text) => text.split(" ").map((word) => parseInt(word, 16))));

/** The definition, in whole numbers of any size. */
function byDefinition(input) {
  let [a, b, c, d, k0, k1] = input.map(BigInt);
  const low = (x) => BigInt.asUintN(32, x);
  for (let round = 0; round < 10; round++) {
    const [p, q] = [0xd2511f53n * a, 0xcd9e8d57n * c];
    [a, b, c, d, k0, k1] = [
      (q >> 32n) ^ b ^ k0,
      low(q),
      (p >> 32n) ^ d ^ k1,
      low(p),
      low(k0 + 0x9e3779b9n),
      low(k1 + 0xbb67ae85n),
    ];
  }
  return [a, b, c, d].map(Number);
}

const word = fc.oneof(fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.constantFrom(0, 0xffff, 0xffff0000, 2 ** 32 - 1));
const INPUTS = [
  ...KNOWN.map(([input]) => input),
  ...fc.sample(fc.array(word, { minLength: 6, maxLength: 6 }), { seed: 1, numRuns: 2000 }),
];
const EXPECTED = [...KNOWN.map(([, output]) => output), ...INPUTS.slice(KNOWN.length).map(byDefinition)];

test("the CPU gives the known answers, and follows the definition", () => {
  const out = new Uint32Array(4);
  expect(INPUTS.map((input) => (philox(...input, out), [...out]))).toEqual(EXPECTED);
});

test.each(ADAPTERS)("%s gives the known answers, and follows the definition", async (adapter) => {
  const { device, dispose } = await openDevice({ adapter });
  const [gpu, buffers] = [new CheckedDevice(device), new BufferSet(device)];
  const words = buffers.holding(
    "words",
    Uint32Array.from(INPUTS.flatMap((input) => [...input, 0, 0])),
    USAGE.STORAGE | USAGE.COPY_SRC,
  );
  const readback = buffers.create("readback", words.size, USAGE.MAP_READ | USAGE.COPY_DST);
  const { layout, group } = gpu.bindStorage([words], 0);
  const main = `@group(0) @binding(0) var<storage, read_write> words: array<vec4u>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      words[2u * id.x] = philox(words[2u * id.x], words[2u * id.x + 1u].xy);
    }`;
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(await gpu.pipeline(shader + main, [layout], "philox"));
  pass.setBindGroup(0, group);
  pass.dispatchWorkgroups(INPUTS.length);
  pass.end();
  encoder.copyBufferToBuffer(words, 0, readback, 0, words.size);
  device.queue.submit([encoder.finish()]);
  const results = new Uint32Array(await mapped(readback, words.size));
  expect(INPUTS.map((_, i) => [...results.subarray(8 * i, 8 * i + 4)])).toEqual(EXPECTED);
  dispose();
});

test("the CPU's tabulated logarithm is negative, and right to rounding", () => {
  const anySize = fc.tuple(word, fc.nat(31)).map(([bits, shift]) => bits >>> shift);
  const property = fc.property(fc.oneof(word, anySize), (bits) => {
    expect(logUniform(bits)).toBeLessThan(0);
    expect(logUniform(bits)).toBeCloseTo(Math.log((bits + 0.5) / 2 ** 32), 14);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("normals that share a block are normal, and independent of each other and of the proposal's bits", () => {
  const stream = new Stream([1, 2], { headDraws: 1, extraDrawBlocks: 0, windowDraw: 0, normalBlocks: 1 });
  const count = 100_000;
  const rows = Array.from({ length: count }, (_, step) => {
    const normals = new Float64Array(8);
    stream.seek(3, step);
    stream.drawProposal(0);
    const uniforms = [stream.test[0] / 2 ** 32, stream.major[0] / 2 ** 32, stream.minor[0] / 2 ** 20];
    stream.drawNormals(normals, 0);
    // Each has mean 0 and variance 1, and all are uncorrelated, if the draws are what they should be.
    return [
      ...normals,
      ...normals.map((x) => (x * x - 1) / Math.SQRT2),
      ...uniforms.map((u) => (u - 0.5) * Math.sqrt(12)),
    ];
  });
  const score = (f) =>
    Math.abs(rows.reduce((sum, row) => sum + f(row), 0)) / Math.sqrt(rows.reduce((sum, row) => sum + f(row) ** 2, 0));
  rows[0].forEach((_, i) => {
    expect(score((row) => row[i])).toBeLessThan(SIGMAS);
    for (let j = 0; j <= i; j++) expect(score((row) => row[i] * row[j] - (i === j))).toBeLessThan(SIGMAS);
  });
});
