import type { Command } from "commander";
import type { BenchmarkOptions } from "../index.js";
import { interruption, printable } from "./exit.js";
import { addDeviceFlags, number } from "./flags.js";

type BenchFlags = Pick<BenchmarkOptions, "chains" | "time" | "schedule" | "backend" | "adapter"> & { json?: boolean };

const EXAMPLES = `
Both schedules are measured unless --schedule names one.

Examples:
  mm-mcmc bench
  mm-mcmc bench three-atom --chains 1e4,1e5,1e6 --time 2
  mm-mcmc bench examples/pentane.top --adapter swiftshader --json`;

export function addBenchCommand(program: Command): void {
  const command = program
    .command("bench")
    .description("measure this device's speed, and print a Markdown table")
    .argument("[models...]", "built-in names, model files or topologies (default: the built-in models)")
    .option("--chains <list>", "ensemble sizes (default: 1024,16384,262144, and fewer for a large model)", (text) =>
      text.split(",").map(number),
    )
    .option("--time <seconds>", "about how long to time each row (default: 0.5)", number)
    .option("--json", "print the figures as JSON");
  addDeviceFlags(command).addHelpText("after", EXAMPLES).action(benchCommand);
}

async function benchCommand(names: string[], { json, ...flags }: BenchFlags): Promise<void> {
  const [{ benchmark, formatBenchmark, loadModel }, { print }] = await Promise.all([
    import("../node/index.js"),
    import("./print.js"),
  ]);
  const models = names.length > 0 ? await Promise.all(names.map((name) => loadModel(name))) : undefined;
  const showStatus = (text: string): unknown => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  const report = await benchmark({
    ...flags,
    models,
    signal: interruption(),
    onProgress: ({ model, done, total }) => showStatus(`row ${done + 1} of ${total}: ${printable(model)}`),
  }).finally(() => showStatus(""));
  print({ ...report, warnings: [] }, formatBenchmark(report), { json });
}
