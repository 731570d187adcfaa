// Runs jobs of one kernel on one device.
import { RunError } from "../../base/errors.js";
import type { Job, JobOutput, Runner, RunnerOptions } from "../../kernel/backend.js";
import { HISTOGRAM_GROUPS } from "../../kernel/histograms.js";
import { CLOCK } from "../../kernel/record.js";
import { Commands, JOB_BYTES, JOB_SPACING, JOBS_PER_SUBMISSION, type Pipelines } from "./commands.js";
import { BUFFER_NAMES, type BufferName, type GpuProgram } from "./program.js";
import { BufferSet, type CheckedDevice, COMPUTE_STAGE, mapped, upload, USAGE } from "./device.js";
import { PassTimer } from "./pass-timer.js";

const SUBMISSION_SECONDS = 0.1;

type Storage = Partial<Record<BufferName, GPUBuffer>>;

export async function loadRunner(gpu: CheckedDevice, program: GpuProgram, options: RunnerOptions): Promise<Runner> {
  const { device } = gpu;
  const { bindings = BUFFER_NAMES } = program;
  const buffers = new BufferSet(device);
  try {
    return await gpu.checked(async () => {
      const storage = allocate(buffers, program);
      const buffer = buffers.create("jobs", JOBS_PER_SUBMISSION * JOB_SPACING, USAGE.UNIFORM | USAGE.COPY_DST);
      const jobLayout = device.createBindGroupLayout({
        entries: [{ binding: 0, visibility: COMPUTE_STAGE, buffer: { hasDynamicOffset: true } }],
      });
      const group = device.createBindGroup({
        layout: jobLayout,
        entries: [{ binding: 0, resource: { buffer, size: JOB_BYTES } }],
      });
      const passes = await Promise.all(
        program.passes.map(async ({ name, code, buffers: used }) => {
          const bound = gpu.bindStorage(
            bindings.map((key) => (used.includes(key) ? storage[key] : undefined)),
            1 + bindings.indexOf("table"),
          );
          return [
            name,
            { group: bound.group, pipeline: await gpu.pipeline(code, [jobLayout, bound.layout], name) },
          ] as const;
        }),
      );
      const timer =
        options.timePasses && device.features.has("timestamp-query") ? new PassTimer(device, buffers) : undefined;
      const { queueWorkgroups } = storage;
      const pipelines = {
        device,
        program,
        passes: new Map(passes),
        jobs: { buffer, group },
        queueWorkgroups,
        timer,
      };
      return new GpuRunner(gpu, pipelines, buffers, storage);
    });
  } catch (error) {
    buffers.destroy();
    throw error;
  }
}

function allocate(buffers: BufferSet, { sizing, table, forceField, words, counters }: GpuProgram): Storage {
  const { waveSize, planeWords, schedule, queues = 1 } = sizing;
  const create = (name: BufferName, length: number): GPUBuffer =>
    buffers.create(name, 4 * length, USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST);
  return {
    table: buffers.holding("table", table, USAGE.STORAGE),
    forceField: forceField && buffers.holding("force field", forceField, USAGE.STORAGE),
    records: create("records", waveSize * words),
    histogram: create("histogram", HISTOGRAM_GROUPS * counters),
    ...(schedule === "staged" && {
      heads: create("heads", 4 * waveSize),
      planes: create("planes", planeWords),
      queue: create("queue", queues * (1 + waveSize)),
      queueWorkgroups: buffers.holding("queueWorkgroups", Uint32Array.of(0, 1, 1), USAGE.STORAGE | USAGE.INDIRECT),
    }),
  };
}

class GpuRunner implements Runner {
  readonly waveSize: number;
  /** While the host reads one wave back and reduces it, the device runs the next. */
  readonly lanes: number;
  readonly passSeconds?: Record<string, number>;
  private stepsPerSecond: number;
  private readonly idleReadbacks: GPUBuffer[] = [];

  constructor(
    private readonly gpu: CheckedDevice,
    private readonly pipelines: Pipelines,
    private readonly buffers: BufferSet,
    private readonly storage: Storage,
  ) {
    ({ waveSize: this.waveSize, stepsPerSecond: this.stepsPerSecond } = pipelines.program.sizing);
    this.lanes = pipelines.timer ? 1 : 2;
    this.passSeconds = pipelines.timer?.seconds;
  }

  async advance(job: Job): Promise<JobOutput> {
    const { records, snapshots, steps } = job;
    const { words } = this.pipelines.program;
    const [onDevice, histogram] = [this.storage.records!, this.storage.histogram!];
    const snapshotBytes = 4 * words * snapshots.chains;
    const firstSnapshot = records.byteLength + histogram.size;
    const bytes = firstSnapshot + snapshots.after.length * snapshotBytes;
    const began = performance.now();

    let readback!: GPUBuffer;
    const contents = await this.gpu.checked(async () => {
      readback = this.takeReadback(bytes);
      upload(this.gpu.device, onDevice, records);
      const stepsPerSubmission = Math.ceil((SUBMISSION_SECONDS * this.stepsPerSecond * words) / records.length);
      const commands = new Commands(this.pipelines, job, stepsPerSubmission);
      snapshots.after.forEach((done, i) => {
        commands.advanceTo(done);
        commands.copy(onDevice, readback, firstSnapshot + i * snapshotBytes, snapshotBytes);
      });
      commands.advanceTo(steps);
      commands.copy(onDevice, readback, 0, records.byteLength);
      commands.copy(histogram, readback, records.byteLength, histogram.size);
      commands.clear(histogram);
      commands.submit();
      await this.pipelines.timer?.collect();
      const range = await mapped(readback, bytes);
      verifyClocks(records, new Float32Array(range, 0, records.length), words, steps);
      return range;
    });

    records.set(new Float32Array(contents, 0, records.length));
    const output = {
      histogram: new Uint32Array(contents, records.byteLength, histogram.size / 4).slice(),
      snapshots: snapshots.after.map((_, i) =>
        new Float32Array(contents, firstSnapshot + i * snapshotBytes, snapshotBytes / 4).slice(),
      ),
    };
    readback.unmap();
    this.idleReadbacks.push(readback);
    // A short job is mostly latency, so it can show only that the device is faster than we thought.
    const seconds = Math.max(performance.now() - began, 1) / 1000;
    const measured = (steps * records.length) / words / seconds;
    this.stepsPerSecond = seconds > SUBMISSION_SECONDS ? measured : Math.max(measured, this.stepsPerSecond);
    return output;
  }

  dispose(): void {
    this.pipelines.timer?.dispose();
    this.buffers.destroy();
  }

  private takeReadback(bytes: number): GPUBuffer {
    const idle = this.idleReadbacks.pop();
    if (idle && idle.size >= bytes) return idle;
    if (idle) this.buffers.release(idle);
    return this.buffers.create("readback", bytes, USAGE.MAP_READ | USAGE.COPY_DST);
  }
}

/** A driver that times out or cuts a loop short may return stale buffers with no error. */
function verifyClocks(before: ArrayLike<number>, after: Float32Array, words: number, steps: number): void {
  for (let at = CLOCK; at < after.length; at += words) {
    if (after[at] - before[at] !== steps) {
      const done = `a chain made ${after[at] - before[at]} of ${steps} steps`;
      throw new RunError(`A dispatch did not finish: ${done}. Try another adapter, or the cpu backend.`);
    }
  }
}
