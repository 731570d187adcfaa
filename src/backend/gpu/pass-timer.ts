import { type BufferSet, mapped, USAGE } from "./device.js";

/** WebGPU allows 4,096 queries in a set. */
const MOST_PASSES = 2048;

/** Times the first passes of each job with timestamp queries. */
export class PassTimer {
  readonly seconds: Record<string, number> = {};
  private names: string[] = [];
  private readonly querySet: GPUQuerySet;
  private readonly resolved: GPUBuffer;
  private readonly readback: GPUBuffer;

  constructor(device: GPUDevice, buffers: BufferSet) {
    this.querySet = device.createQuerySet({ type: "timestamp", count: 2 * MOST_PASSES });
    this.resolved = buffers.create("timestamps", 16 * MOST_PASSES, USAGE.QUERY_RESOLVE | USAGE.COPY_SRC);
    this.readback = buffers.create("timestamp readback", 16 * MOST_PASSES, USAGE.MAP_READ | USAGE.COPY_DST);
  }

  next(name: string): GPUComputePassTimestampWrites | undefined {
    if (this.names.length === MOST_PASSES) return undefined;
    const first = 2 * (this.names.push(name) - 1);
    return { querySet: this.querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  resolve(encoder: GPUCommandEncoder): void {
    encoder.resolveQuerySet(this.querySet, 0, 2 * this.names.length, this.resolved, 0);
    encoder.copyBufferToBuffer(this.resolved, 0, this.readback, 0, 16 * this.names.length);
  }

  async collect(): Promise<void> {
    const stamps = new BigInt64Array(await mapped(this.readback, 16 * this.names.length));
    this.names.forEach(
      (name, i) => (this.seconds[name] = (this.seconds[name] ?? 0) + Number(stamps[2 * i + 1] - stamps[2 * i]) / 1e9),
    );
    this.readback.unmap();
    this.names = [];
  }

  dispose(): void {
    this.querySet.destroy();
  }
}
