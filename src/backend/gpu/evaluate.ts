import evaluateShader from "../../../shaders/evaluate.wgsl?raw";
import math from "../../../shaders/math.wgsl?raw";
import { RunError } from "../../base/errors.js";
import { TableLayout } from "../../expression/emit-wgsl.js";
import { constant, type Node } from "../../expression/node.js";
import { cost } from "../../expression/traverse.js";
import { BufferSet, type CheckedDevice, mapped, USAGE } from "./device.js";
import { arrayFunction, elements, floatArray, wholes } from "../../expression/wgsl-declarations.js";

const WORKGROUP = 64;
const WORK_PER_DISPATCH = 2e8;
const WORDS_PER_DISPATCH = 2 ** 21;

/** The outputs at each row of inputs, computed on the device. */
export async function evaluateRows(
  gpu: CheckedDevice,
  inputs: Node[],
  outputs: Node[],
  rows: Float64Array,
): Promise<Float32Array> {
  const { device } = gpu;
  const tables = new TableLayout();
  // A last output of 1 shows that the row was reached.
  const width = outputs.length + 1;
  const generated = arrayFunction("evaluate(x: Input)", elements("x", inputs), [...outputs, constant(1)], tables);
  const aliases = [floatArray("Table", tables.length), floatArray("Input", inputs.length), floatArray("Output", width)];
  const code = [...wholes({ WORKGROUP }), ...aliases, math, generated, evaluateShader].join("\n");
  const total = rows.length / inputs.length;
  const batch = Math.ceil(
    Math.min(WORK_PER_DISPATCH / (cost(outputs) + 1), WORDS_PER_DISPATCH / (inputs.length + width)),
  );
  const results = new Float32Array(total * outputs.length);
  const buffers = new BufferSet(device);
  let pipeline: GPUComputePipeline | undefined;
  for (let first = 0; first < total; first += batch) {
    const count = Math.min(batch, total - first);
    try {
      const { output, readback, group } = await gpu.checked(async () => {
        const given = Float32Array.from(rows.subarray(first * inputs.length, (first + count) * inputs.length));
        const output = buffers.create("outputs", 4 * count * width, USAGE.STORAGE | USAGE.COPY_SRC);
        const readback = buffers.create("readback", output.size, USAGE.MAP_READ | USAGE.COPY_DST);
        const read = [tables.contents(), given].map((contents) => buffers.holding("inputs", contents, USAGE.STORAGE));
        const { layout, group } = gpu.bindStorage([...read, output], read.length);
        pipeline ??= await gpu.pipeline(code, [layout], "evaluate");
        return { output, readback, group };
      });
      await gpu.checked(async () => {
        const encoder = device.createCommandEncoder();
        const pass = encoder.beginComputePass();
        pass.setPipeline(pipeline!);
        pass.setBindGroup(0, group);
        pass.dispatchWorkgroups(Math.ceil(count / WORKGROUP));
        pass.end();
        encoder.copyBufferToBuffer(output, 0, readback, 0, output.size);
        device.queue.submit([encoder.finish()]);
        const values = new Float32Array(await mapped(readback, output.size));
        for (let row = 0; row < count; row++) {
          if (values[(row + 1) * width - 1] !== 1)
            throw new RunError("A dispatch did not finish. Try another adapter.");
          results.set(values.subarray(row * width, (row + 1) * width - 1), (first + row) * outputs.length);
        }
      });
    } finally {
      buffers.destroy();
    }
  }
  return results;
}
