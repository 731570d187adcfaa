// Runs a kernel's jobs on as many threads as there are to be had.
import { platform } from "#platform";
import type { JobOutput, Runner } from "../../kernel/backend.js";
import type { Records } from "../../kernel/record.js";
import { chainsOf, type CpuKernel } from "./families.js";

const LARGEST_WAVE = 2 ** 15;

export function cpuRunner(kernel: CpuKernel, chains: number): Runner {
  const threads = platform.startThreads(Math.floor(chains / kernel.chainsPerThread), kernel);
  const lanes = threads.length;
  if (lanes === 0) {
    const own = chainsOf(kernel);
    return { waveSize: 2 * LARGEST_WAVE, lanes: 1, advance: async (job) => own.advance(job), dispose(): void {} };
  }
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
    dispose(): void {
      for (const thread of threads) thread.stop();
    },
  };
}
