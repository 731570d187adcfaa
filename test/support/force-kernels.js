// Every implementation of the force field behind one function, which takes a field, up to 8 geometries, a softness for
// each and the solvent's weight. For each it gives the positions, the forces, and the [hard, soft] of all three calls.
import math from "../../shaders/math.wgsl?raw";
import { createSimdForces } from "../../src/backend/cpu/simd/forces.js";
import { BufferSet, CheckedDevice, mapped, USAGE } from "../../src/backend/gpu/device.js";
import { FORCE_FIELD_SHADER, packForceField } from "../../src/backend/gpu/force-field.js";
import { createForces } from "../../src/molecule/force-field/forces.js";
import { openDevice } from "../../src/node/index.js";

const inLanes = (create) => (field, geometries, softness, solventWeight) => {
  const kernel = create(field);
  const column = (array, lane) => [...array].filter((_, i) => i % kernel.lanes === lane);
  const energiesAfter = (call) => (call(), geometries.map((_, lane) => [kernel.hard[lane], kernel.soft[lane]]));
  geometries.forEach((positions, lane) => positions.forEach((x, i) => (kernel.positions[i * kernel.lanes + lane] = x)));
  kernel.softness.set(softness);
  const softOnly = energiesAfter(() => kernel.energies(true));
  // The second call shows that the first leaves nothing behind.
  const withForces = energiesAfter(() => (kernel.evaluate(3), kernel.evaluate(solventWeight)));
  const energies = energiesAfter(() => (kernel.hard.fill(NaN), kernel.energies(false)));
  return geometries.map((_, lane) => ({
    softOnly: softOnly[lane],
    withForces: withForces[lane],
    energies: energies[lane],
    positions: column(kernel.positions, lane),
    forces: column(kernel.forces, lane),
  }));
};

export const onFloat64 = inLanes(createForces);
export const onSimd = inLanes(createSimdForces);

const CAPACITY = 256;
/** In vectors of four: one of settings, two of energies, the positions and the forces. */
const RECORD = 3 + 2 * CAPACITY;

// The array stands for what a caller may keep in workgroup memory.
const MAIN = `
@group(0) @binding(0) var<storage, read_write> records: array<array<vec4f, ${RECORD}>>;
var<workgroup> callers_own: array<vec4f, 224>;
var<workgroup> repeats: u32;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(local_invocation_index) thread: u32, @builtin(workgroup_id) group: vec3u) {
  let record = &records[group.x];
  let settings = (*record)[0];
  callers_own[thread] = settings;
  if (thread == 0u) { repeats = u32(settings.z); }
  for (var atom = thread; atom < atom_count(); atom += WORKGROUP) { position[atom] = (*record)[3u + atom].xyz; }
  let wanted = workgroupUniformLoad(&repeats);
  var done = 0u;
  var with_forces: vec2f;
  var without: array<vec2f, 2>;
  // Every call is inlined, and a software adapter takes seconds to compile one.
  for (var visit = 0u; visit < 2u; visit++) {
    without[visit] = energies(thread, visit == 0u);
    for (; done < wanted; done++) {
      with_forces = evaluate(thread, settings.x, select(3.0, callers_own[0].y, done == wanted - 1u));
    }
  }
  if (thread == WORKGROUP - 1u) {
    (*record)[1] = vec4f(without[0], with_forces);
    (*record)[2] = vec4f(without[1], f32(done), 0.0);
  }
  for (var atom = thread; atom < atom_count(); atom += WORKGROUP) {
    (*record)[3u + atom] = vec4f(position[atom], 0.0);
    (*record)[3u + CAPACITY + atom] = vec4f(force_on(atom), 0.0);
  }
}`;

/** One pipeline serves every molecule. */
export async function openGpuKernel(adapter, workgroup) {
  const { device, dispose } = await openDevice({ adapter });
  const gpu = new CheckedDevice(device);
  const constants = `const WORKGROUP = ${workgroup}u; const CAPACITY = ${CAPACITY}u;`;
  let pipeline;

  async function evaluate(field, geometries, softness, solventWeight, repeats = 2) {
    const records = new Float32Array(4 * RECORD * geometries.length);
    const at = (index, vector, i) => 4 * (index * RECORD + vector + Math.floor(i / 3)) + (i % 3);
    geometries.forEach((positions, index) => {
      records.set([softness[index], solventWeight, repeats], at(index, 0, 0));
      positions.forEach((x, i) => (records[at(index, 3, i)] = x));
    });
    const buffers = new BufferSet(device);
    const results = await gpu.checked(async () => {
      const held = buffers.holding("records", records, USAGE.STORAGE | USAGE.COPY_SRC);
      const readback = buffers.create("readback", held.size, USAGE.MAP_READ | USAGE.COPY_DST);
      const tables = buffers.holding("tables", packForceField(field), USAGE.STORAGE);
      const bound = [gpu.bindStorage([held], 0), gpu.bindStorage([tables], 1)];
      const layouts = bound.map(({ layout }) => layout);
      pipeline ??= await gpu.pipeline([constants, math, FORCE_FIELD_SHADER, MAIN].join("\n"), layouts, "forces");
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      bound.forEach(({ group }, index) => pass.setBindGroup(index, group));
      pass.dispatchWorkgroups(geometries.length);
      pass.end();
      encoder.copyBufferToBuffer(held, 0, readback, 0, held.size);
      device.queue.submit([encoder.finish()]);
      return [...new Float32Array(await mapped(readback, held.size))];
    });
    buffers.destroy();
    return geometries.map((positions, index) => {
      const [a, b, c, d, e, f, done] = results.slice(at(index, 1, 0), at(index, 3, 0));
      const vectors = (first) => positions.map((_, i) => results[at(index, first, i)]);
      return {
        softOnly: [a, b],
        withForces: [c, d],
        energies: [e, f],
        done,
        positions: vectors(3),
        forces: vectors(3 + CAPACITY),
      };
    });
  }
  return { evaluate, dispose };
}
