// Runs a kernel's jobs on as many threads as there are to be had.
import { platform } from "#platform";
import type { JobOutput, Runner } from "../../kernel/backend.js";
import type { Records } from "../../kernel/record.js";
import type { Thread } from "../../platform/platform.js";
import { chainsOf, type CpuKernel } from "./families.js";

const LARGEST_WAVE = 2 ** 15;

/** Threads outlive a runner, so that a pilot's many kernels find their code already optimised. */
export class ThreadPool {
  private spare: Thread[] = [];

  async runnerOf(kernel: CpuKernel, chains: number): Promise<Runner> {
    const { chainsPerThread } = kernel;
    const threads = this.take(Math.floor(chains / chainsPerThread));
    const lanes = threads.length;
    if (lanes === 0) {
      const own = await chainsOf(kernel);
      return { waveSize: 2 * LARGEST_WAVE, lanes: 1, advance: async (job) => own.advance(job), dispose(): void {} };
    }
    await Promise.all(threads.map((thread) => thread.ask({ kernel })));
    const idle = [...threads];
    return {
      lanes,
      waveSize: Math.ceil(chains / lanes / Math.ceil(chains / lanes / LARGEST_WAVE)),
      async advance(job): Promise<JobOutput> {
        const thread = idle.pop()!;
        const records = job.records.slice();
        const reply = (await thread.ask({ ...job, records }, records.buffer)) as JobOutput & { records: Records };
        job.records.set(reply.records);
        idle.push(thread);
        return reply;
      },
      dispose: (): void => {
        this.stop();
        this.spare = idle.splice(0);
        for (const thread of threads.splice(0)) if (!this.spare.includes(thread)) thread.stop();
      },
    };
  }

  stop(): void {
    for (const thread of this.spare.splice(0)) thread.stop();
  }

  private take(most: number): Thread[] {
    if (this.spare.length === Math.min(most, platform.cores())) return this.spare.splice(0);
    return platform.startThreads(most);
  }
}
