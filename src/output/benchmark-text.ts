// A benchmark as Markdown, to paste into a report.
import { columns, figure } from "../base/figures.js";
import type { DeviceInfo, Schedule } from "../kernel/backend.js";

export interface BenchmarkCase {
  model: string;
  chains: number;
  /** Null on the CPU backend. */
  schedule: Schedule | null;
  /** Tuning, compiling and starting the chains, but not learning. */
  preparationSeconds: number;
  /** Chains × steps over wall time, with statistics and readback. */
  stepsPerSecond: number;
  /** Each pass's time for one step of all chains. Null unless staged, on an adapter with timestamp queries. */
  passSeconds: Record<string, number> | null;
}

export interface Benchmark {
  format: "mm-mcmc/benchmark";
  /** Of mm-mcmc. */
  version: string;
  device: DeviceInfo;
  cases: BenchmarkCase[];
  notes: string[];
}

const PASSES = ["philox", "macro", "reconstruction", "micro", "tally"];

export function formatBenchmark({ version, device, cases }: Benchmark): string {
  const passes = cases.some(({ passSeconds }) => passSeconds) ? PASSES : [];
  const header = ["model", "chains", "schedule", "start-up (s)", "million steps/s"];
  header.push(...passes.map((pass) => `${pass} (µs)`));
  const rows = cases.map(({ model, chains, schedule, preparationSeconds, stepsPerSecond, passSeconds }) => [
    model.replaceAll("|", "\\|"),
    chains.toLocaleString("en-US"),
    schedule ?? "–",
    figure(preparationSeconds, 2),
    figure(stepsPerSecond / 1e6),
    ...passes.map((pass) => figure(passSeconds && 1e6 * passSeconds[pass])),
  ]);
  const rule = header.map((_, i) => (i === 0 || i === 2 ? "---" : "--:"));
  const table = columns([header, rule, ...rows].map((row) => [...row.map((cell) => `| ${cell}`), "|"]));
  const kind = device.backend === "cpu" ? "the CPU backend" : `WebGPU in ${device.software ? "software" : "hardware"}`;
  const caption = [
    `mm-mcmc ${version} on ${device.name} (${kind}), with independent proposals and statistics on.`,
    ...(passes.length > 0 ? ["A pass's time is for one step of all chains, from a separate run."] : []),
  ];
  return [...caption, "", ...table, ""].join("\n");
}
